// A quarter car over a bump, as an odeint functor: bump stops, a damper that is softer in
// compression, and a tyre that can leave the road. The states are displacements from rest.
//
//   plgen run quarter_car.cpp --x0 0,0,0,0 --t1 2 --plot car.svg
#include <algorithm>
#include <array>
#include <cmath>

struct QuarterCar {
  using State = std::array<double, 4>;

  double body_mass = 300, wheel_mass = 40;
  double spring = 18e3, tyre = 190e3, stop = 250e3;
  double travel = 0.05;
  double compression = 900, rebound = 2200;
  double bump_height = 0.09;

  double road(double t) const { return bump_height * std::max(0.0, 1 - std::abs(t - 0.3) / 0.06); }

  double bump_stops(double stroke) const {
    if (stroke > travel) return stop * (stroke - travel);
    if (stroke < -travel) return stop * (stroke + travel);
    return 0;
  }

  void operator()(const State& x, State& dxdt, double t) const {
    const auto [body, body_speed, wheel, wheel_speed] = x;
    const double stroke = wheel - body;
    const double closing = wheel_speed - body_speed;
    const double strut =
        spring * stroke + bump_stops(stroke) + (closing > 0 ? compression : rebound) * closing;
    const double weight = 9.81 * (body_mass + wheel_mass);
    const double contact = std::max(tyre * (road(t) - wheel), -weight);
    dxdt = {body_speed, strut / body_mass, wheel_speed, (contact - strut) / wheel_mass};
  }
};

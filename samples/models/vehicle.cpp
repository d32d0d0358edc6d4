// A single-track vehicle in a slalom, with Eigen. Its tyres saturate, and so does its steering.
// The states are position, heading, sideways speed and yaw rate.
//
//   plgen run vehicle.cpp --x0 0,0,0,0,0 --t1 8 --plot vehicle.svg
#include <Eigen/Core>
#include <algorithm>
#include <cmath>

class Vehicle {
 public:
  using State = Eigen::Matrix<double, 5, 1>;

  State derivative(const State& x, double t) const {
    const double heading = x(2);
    const double steering = std::clamp(0.12 * std::sin(1.7 * t), -lock, lock);
    const Eigen::Vector2d arms(1.2, -1.5);
    const Eigen::Vector2d slip =
        Eigen::Vector2d(steering, 0) - (Eigen::Vector2d::Constant(x(3)) + x(4) * arms) / speed;
    const Eigen::Vector2d forces = (cornering * slip).cwiseMin(grip).cwiseMax(-grip);

    Eigen::Matrix2d to_road;
    to_road << std::cos(heading), -std::sin(heading), std::sin(heading), std::cos(heading);
    State rate;
    rate << to_road * Eigen::Vector2d(speed, x(3)), x(4), forces.sum() / mass - speed * x(4),
        arms.dot(forces) / inertia;
    return rate;
  }

  double mass = 1400, inertia = 2300;
  double speed = 20;
  double cornering = 70e3, grip = 5200;
  double lock = 0.09;
};

// Models that slide or are reset, and whose solutions are known.
#include <algorithm>
#include <array>
#include <cmath>

// Each half swing loses twice the friction.
namespace swing {
double friction = 0.15;
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = x[1];
  dxdt[1] = -x[0] - friction * static_cast<double>((x[1] > 0) - (x[1] < 0));
}
}  // namespace swing

// It runs dry until the inflow outgrows it. The second state is what it has moved.
namespace pump {
void rhs(double t, const double* x, double* dxdt) {
  const double pumped = x[0] > 0 ? 1 : 0;
  dxdt[0] = t / 4 - pumped;
  dxdt[1] = pumped;
}
}  // namespace pump

// It goes round on a circle that breathes.
namespace orbit {
void rhs(double t, const double* x, double* dxdt) {
  const double radius = 2 + 0.5 * std::sin(t);
  const double growth = x[0] * x[0] + x[1] * x[1] > radius * radius ? -1 : 1;
  dxdt[0] = growth * x[0] - x[1];
  dxdt[1] = growth * x[1] + x[0];
}
}  // namespace orbit

// Held on the edge of a floor, beside a state that is stiff.
namespace stair {
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = 1.25 - std::floor(x[0]);
  dxdt[1] = -1e6 * (x[1] - std::floor(x[0]) * std::cos(t)) - 1.25 * std::sin(t);
}
}  // namespace stair

namespace ball {
double restitution = 0.5, lift = 0;
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = x[1];
  dxdt[1] = -2 + lift * std::fmax(t - 4, 0.0);
}
void reset(double* x) {
  if (x[0] < 0 && x[1] < 0) x[1] *= -restitution;
}
}  // namespace ball

namespace clamped {
void rhs(double t, const double* /*x*/, double* dxdt) { dxdt[0] = std::cos(t); }
void reset(double* x) { x[0] = std::min(x[0], 0.5); }
}  // namespace clamped

// The second state counts the spikes.
namespace neuron {
double silent_until = 0;
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = t < silent_until ? 0 : 2 - x[0];
  dxdt[1] = 0;
}
void reset(double t, double* x) {
  if (x[0] >= 1) {
    x[0] = 0;
    x[1] += 1;
    silent_until = t + 0.25;
  }
}
}  // namespace neuron

namespace wrapped {
void rhs(double /*t*/, const double* /*x*/, double* dxdt) { dxdt[0] = 1; }
void reset(double* x) { x[0] = std::fmod(x[0], 0.75); }
}  // namespace wrapped

// Each state counts the changes of a whole part whose argument starts at a corner.
namespace counters {
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = x[1];
  dxdt[1] = -1;
  dxdt[2] = dxdt[3] = dxdt[4] = dxdt[5] = 0;
}
void count(double now, double& last, double& changes) {
  if (now == last) return;
  changes += 1;
  last = now;
}
void reset(double t, double* x) {
  static double period = 0;
  static double distance = 0;
  static double cell = 0;
  static double level = 1;
  count(static_cast<int>(t / 0.5), period, x[2]);
  count(std::floor(std::fabs(x[0])), distance, x[3]);
  count(std::floor(std::fmax(x[0], 0.0)), cell, x[4]);
  count(std::fmod(t, 0.8) < 0.4 ? 1 : 0, level, x[5]);
}
}  // namespace counters

namespace thermostat {
void rhs(double /*t*/, const double* x, double* dxdt) {
  static bool is_heating = true;
  if (x[0] > 22) is_heating = false;
  if (x[0] < 18) is_heating = true;
  dxdt[0] = (is_heating ? 2 : 0) - 0.1 * (x[0] - 10);
}
}  // namespace thermostat

namespace restless {
void rhs(double /*t*/, const double* /*x*/, double* dxdt) { dxdt[0] = 1; }
void reset(double* x) {
  if (std::fabs(x[0]) > 1) x[0] = x[0] > 0 ? -2 : 2;
}
}  // namespace restless

// A block sticks while an angle, a phase that drives itself and a clock each go through three
// sectors. The sectors' rates have a mean of 3, and the phase takes 1 + 1/2 + 1/6 for its three.
namespace sectors {
static double rate_at(double angle) {
  constexpr std::array<double, 3> rates = {1, 2, 6};
  const double rest = std::fmod(angle, 0.9);
  return rates[static_cast<std::size_t>((rest < 0 ? rest + 0.9 : rest) / 0.3)];
}
double way = 1;
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = 0.5 * std::sin(t) - std::copysign(1.0, x[0]);
  dxdt[1] = 1.3 * way;
  dxdt[2] = rate_at(x[1]);
  dxdt[3] = 0.3 * way * rate_at(x[3]);
  dxdt[4] = rate_at(t);
}
}  // namespace sectors

// Models whose switches are easily missed or mistaken. CMake generates one from each namespace.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <vector>

constexpr double full_turn = 6.283185307179586;

// Of height 1 and area `width`.
inline double tent(double t, double middle, double width) {
  if (t < middle - width) return 0;
  if (t < middle) return (t - (middle - width)) / width;
  if (t < middle + width) return (middle + width - t) / width;
  return 0;
}
inline double ramp(double t) { return std::fmax(t, 0.0); }

namespace gated_chain {
void rhs(int n, double t, const double* x, double* dxdt) {
  for (int i = 0; i < n; ++i) dxdt[i] = ramp((i == 0 ? tent(t, 700, 0.01) : x[i - 1]) - 0.5);
}
}  // namespace gated_chain

namespace crest_by_select {
void rhs(int n, double t, const double* x, double* dxdt) {
  for (int i = 0; i < n; ++i) dxdt[i] = ramp((i == 0 ? std::sin(t / 100) : x[i - 1]) - 0.9999);
}
}  // namespace crest_by_select

namespace crest_by_weights {
void rhs(int n, double t, const double* x, double* dxdt) {
  for (int i = 0; i < n; ++i) {
    const double share = i == 0 ? 1 : 0;
    dxdt[i] = ramp(share * std::sin(t / 100) + (1 - share) * x[0] - 0.9999);
  }
}
}  // namespace crest_by_weights

namespace crest_by_array {
void rhs(int n, double t, const double* x, double* dxdt) {
  std::vector<double> storage(static_cast<std::size_t>(n) + 1);
  double* nodes = storage.data();
  nodes[0] = std::sin(t / 100);
  for (int i = 0; i < n; ++i) nodes[i + 1] = x[i];
  for (int i = 0; i < n; ++i) dxdt[i] = nodes[i] > 0.9999 ? 0.01 : 0;
}
}  // namespace crest_by_array

namespace ramp_pulses {
double width = 0.01;
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = tent(t, 300, width);
  dxdt[1] = ramp(t - 500) * ramp(500 + width - t);
  dxdt[2] = ramp(x[3] - std::fabs(t - 700) / width);
  dxdt[3] = 0;
  dxdt[4] = tent(t, 999, width);
}
}  // namespace ramp_pulses

// No proof needs a condition on the parameter, so it has no jumps and can run in lanes.
namespace pulses_in_lanes {
double middle = 500;
void rhs(double t, const double* /*x*/, double* dxdt) {
  dxdt[0] = tent(t - middle, 0, 1e-4);
  dxdt[1] = ramp(t - middle) * ramp(middle + 0.01 - t);
}
}  // namespace pulses_in_lanes

// The kinks of the tents reach no rate but through jumps.
namespace comparator {
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = tent(t, 300.3, 0.01) > x[2] ? 1 : 0;
  dxdt[1] = 1 - std::fabs(std::fmod(t, 100) - 30.3) / 0.01 > x[2] ? 1 : 0;
  dxdt[2] = 0;
}
}  // namespace comparator

namespace masked_pulse {
void rhs(int n, double t, const double* x, double* dxdt) {
  dxdt[0] = 1;
  bool is_armed = false;
  for (int i = 0; i < n; ++i) is_armed = is_armed || x[i] > 500;
  for (int i = 1; i < n; ++i) dxdt[i] = is_armed ? tent(t, 300, 0.01) + tent(t, 700, 0.01) : 0;
}
}  // namespace masked_pulse

namespace time_tables {
std::array<double, 6> times = {-1, 400, 400.01, 400.03, 400.04, 2000};
std::array<double, 6> values = {0, 0, 1, 1, 0, 0};
void rhs(double t, const double* /*x*/, double* dxdt) {
  std::size_t k = 0;
  while (k < 4 && t >= times[k + 1]) ++k;
  dxdt[0] = values[k] + (values[k + 1] - values[k]) * (t - times[k]) / (times[k + 1] - times[k]);
  // Ten tents, as a sum of ramps in a loop that is kept.
  double sum = 0;
  for (int j = 0; j < 30; ++j) {
    const int which = j / 3;
    sum += (j % 3 == 1 ? -2 : 1) * ramp(t - (600 + 30 * which + 0.125 * (j % 3)));
  }
  dxdt[1] = sum;
}
}  // namespace time_tables

namespace staggered_cells {
double width = 1;
void rhs(int n, double t, const double* x, double* dxdt) {
  for (int i = 0; i < n; ++i) dxdt[i] = tent(t, 2 + static_cast<double>(i) / n, width) - x[i];
}
}  // namespace staggered_cells

// Each cell has one ramp, but a rate makes a tent of three.
namespace differenced_ramps {
void rhs(int n, double t, const double* /*x*/, double* dxdt) {
  std::vector<double> storage(static_cast<std::size_t>(n) + 2);
  double* ramps = storage.data();
  for (int i = 0; i < n + 2; ++i) ramps[i] = ramp(t - (700 + i / 64.0));
  for (int i = 0; i < n; ++i) dxdt[i] = ramps[i] - 2 * ramps[i + 1] + ramps[i + 2];
}
}  // namespace differenced_ramps

// A cell has one kink of time, and only near that does its state's kink open.
namespace peaks_over_states {
void rhs(int n, double t, const double* x, double* dxdt) {
  dxdt[0] = 0;
  for (int i = 1; i < n; ++i) dxdt[i] = ramp(x[0] - std::fabs(t - 20 * i));
}
}  // namespace peaks_over_states

// Godunov's flux for cosh u, between states that a limiter often makes equal.
inline double godunov(double left, double right) {
  if (left >= right) return std::max(std::cosh(left), std::cosh(right));
  return std::sinh(left) > 0 ? std::cosh(left) : std::sinh(right) < 0 ? std::cosh(right) : 1;
}
inline double half_slope(const double* u) {
  const double behind = u[0] - u[-1];
  const double ahead = u[1] - u[0];
  const double least = std::min({behind, (u[1] - u[-1]) / 4, ahead});
  const double most = std::max({behind, (u[1] - u[-1]) / 4, ahead});
  return least > 0 ? least : most < 0 ? most : 0;
}

namespace limited_flux {
void rhs(int n, double /*t*/, const double* u, double* dudt) {
  std::vector<double> storage(static_cast<std::size_t>(n), 0.0);
  double* half = storage.data();
  for (int i = 1; i < n - 1; ++i) half[i] = half_slope(u + i);
  dudt[0] = dudt[n - 1] = 0;
  for (int i = 1; i < n - 1; ++i) {
    dudt[i] = godunov(u[i - 1] + half[i - 1], u[i] - half[i]) -
              godunov(u[i] + half[i], u[i + 1] - half[i + 1]);
  }
}
}  // namespace limited_flux

// Two pairs of states that are equal but for rounding, and one that may come to slide.
namespace twins {
double friction = 0;
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = -0.3 * x[0];
  dxdt[1] = -0.1 * x[1] - 0.2 * x[1];
  dxdt[2] = 3 * x[0] > 3 * x[1] ? std::sqrt(x[0] * x[1]) : x[1];
  dxdt[3] = std::log(x[0]) < std::log(x[1]) ? x[0] : x[1];
  dxdt[4] = x[4] > 0 ? -friction : friction;
}
}  // namespace twins

inline double wrapped(double angle) {
  const double rest = std::fmod(angle, full_turn);
  return rest < 0 ? rest + full_turn : rest;
}

namespace sectors_by_select {
void rhs(double /*t*/, const double* x, double* dxdt) {
  const int sector = static_cast<int>(wrapped(x[0]) / (full_turn / 3));
  dxdt[0] = x[1];
  dxdt[1] = 0;
  dxdt[2] = sector == 0 ? 1 : sector == 1 ? 2 : 6;
}
}  // namespace sectors_by_select

namespace sectors_by_switch {
int sectors = 3;
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = x[1];
  dxdt[1] = 0;
  switch (static_cast<int>(wrapped(x[0]) / (full_turn / sectors))) {
    case 0:
      dxdt[2] = 1;
      break;
    case 1:
      dxdt[2] = 2;
      break;
    case 2:
      dxdt[2] = 6;
      break;
    default:
      std::abort();
  }
}
}  // namespace sectors_by_switch

namespace sectors_by_index {
std::array<double, 3> gains = {1, 2, 6};
void rhs(double /*t*/, const double* x, double* dxdt) {
  const double rest = x[0] - full_turn * std::floor(x[0] / full_turn);
  dxdt[0] = x[1];
  dxdt[1] = 0;
  dxdt[2] = gains[static_cast<std::size_t>(std::floor(rest * 3 / full_turn))];
}
}  // namespace sectors_by_index

// The arms meet at 0, but not while the jump at 1 is held on its far side.
namespace jump_within_a_kink {
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = -1;
  dxdt[1] = x[0] > 0 ? (x[0] > 1 ? 5 : x[0]) : 0;
}
}  // namespace jump_within_a_kink

// These jump only for single values of the parameter.
namespace jumps_on_a_tie {
double mode = 0;
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = 1;
  dxdt[1] = (std::fmod(x[0], 1.0) < 0.25 ? 1.0 : 0.0) == mode ? 2 : 6;
  dxdt[2] = x[0] > 1 && mode == 0 ? 3 : 1;
  dxdt[3] = t > 0.5 && mode >= 1 && mode <= 1 ? 3 : 1;
}
}  // namespace jumps_on_a_tie

namespace checked_angle {
void rhs(double /*t*/, const double* x, double* dxdt) {
  const double rest = wrapped(x[0]);
  if (rest < 0 || rest >= full_turn) std::abort();
  dxdt[0] = x[1];
  dxdt[1] = 0;
  dxdt[2] = 6 * rest / full_turn;
}
}  // namespace checked_angle

namespace shifts_of_a_day {
std::array<double, 3> gains = {1, 2, 6};
void rhs(double t, const double* /*x*/, double* dxdt) {
  const double hour = std::fmod(t, 0.9);
  if (hour >= 0.9) std::abort();
  dxdt[0] = gains[static_cast<std::size_t>(hour / 0.3)];
}
}  // namespace shifts_of_a_day

// One threshold in two units, and a function that checks what its caller has tested.
namespace one_threshold_twice {
inline double excess(double level) {
  if (level < 0.7) std::abort();
  return 1 + (level - 0.7);
}
void rhs(double t, const double* x, double* dxdt) {
  const bool is_high = x[0] > 0.7;
  if (is_high != (x[0] * 2.54 + 100 > 0.7 * 2.54 + 100)) std::abort();
  dxdt[0] = std::cos(t);
  dxdt[1] = is_high ? excess(x[0]) : 0;
  dxdt[2] = x[0] * 2.54 + 100 > 0.7 * 2.54 + 100 ? 1 : 0;
}
}  // namespace one_threshold_twice

// Branches whose arms do not meet.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <vector>

namespace relays {  // 3 jumps
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = x[0] > 0 ? -1 : 1;
  dxdt[1] = (t >= 1 && t < 2) || x[1] < -1 ? std::fabs(x[0]) : x[1];
  dxdt[2] = static_cast<double>(x[2] <= x[0]) + std::copysign(2.0, x[1]) +
            static_cast<double>(!(x[0] > 1));
}
}  // namespace relays

namespace a_gap_far_below_sampling {  // 1 jumps
void rhs(double /*t*/, const double* x, double* dxdt) { dxdt[0] = x[0] > 1 ? x[0] + 1e-11 : x[0]; }
}  // namespace a_gap_far_below_sampling

namespace arms_that_meet_only_by_default {  // 1 jumps
double top = 1;
void rhs(double /*t*/, const double* x, double* dxdt) { dxdt[0] = x[0] > 1 ? top : x[0]; }
}  // namespace arms_that_meet_only_by_default

namespace a_kink_beside_a_jump {  // 1 jumps
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = x[0] < -1 ? 5 : x[0] < 1 ? x[0] * x[0] : 1;
}
}  // namespace a_kink_beside_a_jump

namespace whole_parts {  // 4 jumps
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = std::floor(x[0]) + 0.5 * std::ceil(x[1]) * x[0];
  dxdt[1] = std::fmod(t, 0.1) + std::fmod(x[0], -1.5);
  dxdt[2] = static_cast<int>(x[2]) * 2 + std::trunc(t);
  dxdt[3] = std::round(x[3]) + 0.25 * std::rint(x[3]);
}
}  // namespace whole_parts

namespace sticking {  // 2 jumps
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = x[1] == 0 && x[0] < 1 ? 0 : x[0] + 3;
  dxdt[1] = x[0] > 0 ? 1 : 2;
}
}  // namespace sticking

namespace loop_in_an_arm {  // 2 jumps
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = dxdt[1] = 1;
  if (x[0] > 0.5) {
    double chain[20];
    chain[0] = x[1];
    for (int i = 1; i < 20; ++i) chain[i] = 0.5 * chain[i - 1] + x[i % 2];
    dxdt[1] = chain[19];
  }
}
}  // namespace loop_in_an_arm

namespace the_integer_abs {  // 1 jumps
void rhs(double /*t*/, const double* x, double* dxdt) { dxdt[0] = abs(static_cast<int>(x[0])); }
}  // namespace the_integer_abs

namespace selection_by_state {  // 2 jumps
enum Region : char { low, middle, high };
Region region_of(double v) { return v < -1 ? low : v < 1 ? middle : high; }
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[1] = 0;
  switch (region_of(x[0])) {
    case low:
      dxdt[1] = x[1];
      [[fallthrough]];
    case middle:
      dxdt[0] = x[0] * x[1];
      break;
    default:
      dxdt[0] = 4;
  }
}
}  // namespace selection_by_state

namespace table_by_cast {  // 2 jumps
const double rain[] = {0, 3, 1, 0, 7, 2, 2};
void rhs(double t, const double* x, double* dxdt) {
  const int day = static_cast<int>(t + 3);
  dxdt[0] = rain[day] + (rain[day + 1] - rain[day]) * (t + 3 - day);
  const double choices[] = {x[0], x[1] * x[1]};
  dxdt[1] = choices[day % 2];
}
}  // namespace table_by_cast

namespace removable_singularities {  // 3 jumps
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = std::fabs(x[0]) < 1e-7 ? 1 : x[0] / std::expm1(x[0]);
  dxdt[1] = x[1] == 0 ? 1 : std::sin(x[1]) / x[1];
  dxdt[2] = x[2] > 0 ? 1 + std::fabs(std::log(x[2])) : 0;
}
}  // namespace removable_singularities

namespace van_leer {  // 2 jumps
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = x[0] * x[1] > 0 ? 2 * x[0] * x[1] / (x[0] + x[1]) : 0;
  dxdt[1] = x[1] > 0 ? x[1] * std::log(x[1]) : 0;
}
}  // namespace van_leer

namespace wrapped_angle {  // 1 jumps
void rhs(double /*t*/, const double* x, double* dxdt) {
  double angle = 3 * x[0];
  while (angle > M_PI) angle -= 2 * M_PI;
  while (angle < -M_PI) angle += 2 * M_PI;
  dxdt[0] = angle;
}
}  // namespace wrapped_angle

namespace search_of_run_time_length {  // 9 jumps
double first_above(int n, const double* x, double level) {
  for (int i = 0; i < n; ++i) {
    if (x[i] > level) return x[i] + i;
  }
  return -1;
}
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  int count = 0;
  for (int i = 0; i < n; ++i) count += static_cast<int>(x[i] > 0);
  int last = 0;
  while (last < n && x[last] < 2) ++last;
  for (int i = 0; i < n; ++i) dxdt[i] = count * x[i] + last;
  dxdt[0] = first_above(n, x, 1.5);
}
}  // namespace search_of_run_time_length

namespace set_on_complementary_paths {  // 20 jumps
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  for (int i = 0; i < n; ++i) {
    if (x[0] > 0) dxdt[i] = 1 + x[i];
    if (x[0] <= 0) dxdt[i] = -x[i];
  }
}
}  // namespace set_on_complementary_paths

// The whole part is taken of an exact 0, so the slightest change in rounding would show.
namespace whole_part_of_a_limiter {  // 4 jumps
double minmod(double p, double q) { return p * q <= 0 ? 0 : std::fabs(p) < std::fabs(q) ? p : q; }
void rhs(double /*t*/, const double* x, double* dxdt) {
  double u = 0.5 * (x[2] + 0.5 * x[3]) + 1;
  if (x[3] >= 0.3) u = minmod(u, ((x[1] > 0) - (x[1] < 0)) * x[1] * x[1]);
  dxdt[0] = static_cast<int>(u);
  dxdt[1] = dxdt[2] = dxdt[3] = u;
}
}  // namespace whole_part_of_a_limiter

// While its arm is not taken, a kink still counts in the switch of the jump.
namespace kinks_in_a_condition {  // 3 jumps
void rhs(double t, const double* x, double* dxdt) {
  const double p = std::fabs(x[1]);
  const double q = std::fabs(x[2]);
  dxdt[0] = p < q ? p : q + 0.5;
  dxdt[1] = std::cos(3 * t) * 8;
  dxdt[2] = std::sin(5 * t) * 8;
}
}  // namespace kinks_in_a_condition

// The product is continuous, but one of its arms has no value on the other side.
namespace arm_reads_what_only_it_sets {  // 4 jumps
void rhs(double /*t*/, const double* x, double* dxdt) {
  double u = x[2];
  if (x[1] < 0) {
    double s[20];
    s[0] = x[0];
    for (int i = 1; i < 20; ++i) s[i] = 0.5 * s[i - 1] + x[i % 4];
    u = s[19];
  }
  dxdt[0] = dxdt[1] = dxdt[3] = 1;
  dxdt[2] = x[1] * u;
}
}  // namespace arm_reads_what_only_it_sets

// The cap hides the jump from one piece of the table, for values of the cap that are low enough.
namespace jump_under_a_cap {  // 1 jumps
double cap = 1.5;
double table(double v) {
  if (v < 0) return -1.5 * v - 0.5;
  if (v < 0.5) return 2.5 * v - 0.5;
  return v < 2 ? 1 - 0.5 * v : 0;
}
void rhs(double /*t*/, const double* x, double* dxdt) {
  const double u = 0.5 + table(x[0] > 0 ? log(1 + x[0]) : 1.0);
  dxdt[0] = u + std::clamp(exp(-u * u), -1.0, cap);
}
}  // namespace jump_under_a_cap

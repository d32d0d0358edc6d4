// Branches whose arms meet.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

namespace library_kinks {  // 3 continuous
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] =
      fabs(x[0]) + std::abs(x[1] - t) * fmin(x[2], 0.5) + fmaxf(1.0F, 2.0F) * fdim(x[0], x[1]);
  dxdt[1] = std::clamp(x[0] * x[1], -1.0, 1.5) + std::min({x[0], x[1], x[2]});
  dxdt[2] = std::max(std::fabs(x[0]), std::fabs(std::sin(t))) + std::fmax(x[2], -INFINITY);
}
}  // namespace library_kinks

namespace ternaries {  // 2 continuous
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = (x[0] < x[1] ? x[0] : x[1]) + (x[1] >= 0 ? x[1] : -x[1]);
  dxdt[1] = MAX(MIN(2 * x[0] - x[1], 1.0), -0.5);
}
}  // namespace ternaries

namespace saturation_by_parameters {  // 2 continuous
double high = 1.5, low = -0.5, limit = 1;
double saturate(double v) {
  if (v > high) return high;
  if (v < low) return low;
  return v;
}
void rhs(double /*t*/, const double* x, double* dxdt) {
  double u = x[0] - 2 * x[1];
  if (u > limit) {
    u = limit;
  } else if (u < -limit) {
    u = -limit;
  }
  dxdt[0] = saturate(x[1]);
  dxdt[1] = u;
}
}  // namespace saturation_by_parameters

namespace saturation_turned_inside_out {  // 1 jumps
double high = -1, low = 1;
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = x[0] > high ? high : x[0] < low ? low : x[0];
}
}  // namespace saturation_turned_inside_out

namespace dead_zones {  // 3 continuous
double width = 0.5;
int sign(double v) { return static_cast<int>(v > 0) - static_cast<int>(v < 0); }
void rhs(double /*t*/, const double* x, double* dxdt) {
  double force = 0;
  if (x[0] > width) force = 3 * (x[0] - width);
  if (x[0] < -width) force = 3 * x[0] + 3 * width;
  dxdt[0] = force;
  dxdt[1] = std::fabs(x[1]) <= width ? 0 : x[1] - sign(x[1]) * width;
  dxdt[2] = std::fabs(x[2]) > width ? std::copysign(width, x[2]) : x[2];
}
}  // namespace dead_zones

namespace chua_in_pieces {  // 2 continuous
double m0 = -8.0 / 7, m1 = -5.0 / 7, m2 = 4.0 / 3;
double three(double v) {
  constexpr double a = -1.143, b = -0.714;
  if (v >= 1) return b * v + (a - b);
  if (v <= -1) return b * v - (a - b);
  return a * v;
}
double five(double v) {
  if (v < -2) return m2 * (v + 2) - m1 - m0;
  if (v < -1) return m1 * (v + 1) - m0;
  if (v <= 1) return m0 * v;
  if (v <= 2) return m1 * v + m0 - m1;
  return m2 * v + m0 + m1 - 2 * m2;
}
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = three(x[0]);
  dxdt[1] = five(x[1]);
}
}  // namespace chua_in_pieces

namespace signs_in_products {  // 5 continuous
double k1 = 2, k2 = 0.5, c = 1;
template <class T>
int sgn(T v) {
  return (T(0) < v) - (v < T(0));
}
int sign_by_returns(double v) {
  if (v == 0) return 0;
  return v > 0 ? 1 : -1;
}
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = k1 * sgn(x[0]) * x[0] * x[0];
  dxdt[1] = (x[1] > c) * (x[1] - c);
  dxdt[2] = (x[2] > 0 ? k1 : k2) * std::cos(t) * x[2];
  dxdt[3] =
      std::copysign(x[3] * x[3], x[3]) + sign_by_returns(x[0] - x[1]) * std::pow(x[0] - x[1], 2);
  dxdt[4] = std::copysign(1.0, x[4]) * std::sin(x[4]);
}
}  // namespace signs_in_products

namespace limiters {  // 3 continuous
double minmod(double a, double b) {
  if (a * b <= 0) return 0;
  return std::fabs(a) < std::fabs(b) ? a : b;
}
double by_signs(double a, double b) {
  if (a > 0 && b > 0) return a < b ? a : b;
  if (a < 0 && b < 0) return a > b ? a : b;
  return 0;
}
double largest(double a, double b, double c) {
  if (a > b && a > c) return a;
  return b > c ? b : c;
}
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = minmod(x[1] - x[0], x[2] - x[1]);
  dxdt[1] = by_signs(x[0], x[2]);
  dxdt[2] = largest(x[0], x[1], x[2]);
}
}  // namespace limiters

namespace minmod_by_halves {  // 2 continuous
double sign(double v) { return v >= 0 ? 1.0 : -1.0; }
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = 0.5 * (sign(x[0]) + sign(x[1])) * std::min(std::fabs(x[0]), std::fabs(x[1]));
  dxdt[1] = std::fabs(x[0]) < 1 ? 0.5 * x[0] * x[0] : std::fabs(x[0]) - 0.5;
}
}  // namespace minmod_by_halves

namespace untaken_arms {  // 4 continuous
double exponent = 1.5, scale = 2;
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = x[0] > 0 ? std::sqrt(x[0]) : 0;
  dxdt[1] = x[1] - x[0] > 0 ? 7 * std::pow(x[1] - x[0], exponent) : 0;
  dxdt[2] = x[2] / scale < 1 ? x[2] : scale;
  dxdt[3] = x[3] > 1 ? std::log(x[3]) : x[3] <= 0 ? -std::exp(x[3]) : x[3] - 1;
}
}  // namespace untaken_arms

namespace branch_around_a_branch {  // 2 continuous
double ramp(double v) { return 2 * (v < 1 ? v : 1); }
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = x[0] <= 0 ? 0 : ramp(x[0]);
  dxdt[1] = (x[1] > 0 ? std::fmax(x[1] > 0 ? x[1] : -1, 0.5) : 0.5) * x[0];
}
}  // namespace branch_around_a_branch

namespace table_by_search {  // 3 continuous
const std::array<double, 5> knots = {-2, -0.5, 0, 1, 2};
double values[] = {0.1, 0.7, -0.3, 0.4, 0.45};
double by_loop(double v) {
  if (v <= knots[0]) return values[0];
  for (int i = 1; i < 5; ++i) {
    if (v < knots[i])
      return values[i - 1] +
             (values[i] - values[i - 1]) * (v - knots[i - 1]) / (knots[i] - knots[i - 1]);
  }
  return values[4];
}
double by_while(double v) {
  int i = 0;
  while (i < 3 && v > knots[i + 1]) i++;
  const double weight = (v - knots[i]) / (knots[i + 1] - knots[i]);
  return (1 - weight) * values[i] + weight * values[i + 1];
}
double by_bisection(double v) {
  int low = 0, high = 4;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    (knots[middle] > v ? high : low) = middle;
  }
  return values[low] + (values[high] - values[low]) / (knots[high] - knots[low]) * (v - knots[low]);
}
void rhs(double /*t*/, const double* x, double* dxdt) {
  dxdt[0] = by_loop(x[0]);
  dxdt[1] = by_while(x[1]);
  dxdt[2] = by_bisection(x[2]);
}
}  // namespace table_by_search

namespace table_by_upper_bound {  // 1 continuous
std::vector<double> knots = {-1.5, -1, 0, 0.5, 1, 2};
std::vector<double> values = {3, 1, 4, 1, 5, 9};
void rhs(double /*t*/, const double* x, double* dxdt) {
  const auto after = std::upper_bound(knots.begin(), knots.end(), x[0]);
  if (after == knots.begin() || after == knots.end()) {
    dxdt[0] = after == knots.begin() ? values.front() : values.back();
    return;
  }
  const std::size_t i = after - knots.begin();
  dxdt[0] = values[i - 1] +
            (x[0] - knots[i - 1]) * (values[i] - values[i - 1]) / (knots[i] - knots[i - 1]);
}
}  // namespace table_by_upper_bound

namespace long_table {  // 1 continuous
struct Table {
  double x[60], y[60];
  constexpr Table() : x(), y() {
    for (int i = 0; i < 60; ++i) {
      x[i] = 0.1 * i - 3;
      y[i] = i * i % 7;
    }
  }
};
constexpr Table table;
void rhs(double /*t*/, const double* x, double* dxdt) {
  int i = 0;
  for (; i < 58; ++i) {
    if (x[0] < table.x[i + 1]) break;
  }
  dxdt[0] = table.y[i] +
            (table.y[i + 1] - table.y[i]) * (x[0] - table.x[i]) / (table.x[i + 1] - table.x[i]);
}
}  // namespace long_table

namespace branches_in_a_long_loop {  // 23 continuous
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  for (int i = 0; i < n; ++i) {
    if (x[i] > 0.5) {
      dxdt[i] = 1;
    } else {
      dxdt[i] = 2 * x[i];
    }
  }
  for (int i = 1; i < n; ++i) {
    const double gap = x[i] - x[i - 1];
    if (gap >= 0) continue;
    dxdt[i] -= 3 * gap;
    dxdt[i - 1] += 3 * gap;
  }
}
}  // namespace branches_in_a_long_loop

namespace references_from_branches {  // 3 continuous
template <class T>
const T& larger(const T& a, const T& b) {
  if (a < b) return b;
  return a;
}
void rhs(double t, const double* x, double* dxdt) {
  dxdt[0] = larger(x[0], t);
  dxdt[1] = *std::max_element(x, x + 3);
  double low = x[0], high = x[1];
  if (low > high) std::swap(low, high);
  dxdt[2] = high - 2 * low;
}
}  // namespace references_from_branches

// Each threshold moves, and may lie where the root or the logarithm is undefined.
namespace thresholds_outside_a_domain {  // 3 continuous
void rhs(double t, const double* x, double* dxdt) {
  const double square = x[0] * x[0];
  const double ramp = t > 0 ? t * t * sqrt(1 + t) : 0;
  dxdt[0] = square > x[1] ? (square - x[1]) * log(1 + square) : 0;
  dxdt[1] = t < x[2] ? ramp : ramp * (1 + t - x[2]);
  dxdt[2] = x[1] < square ? sqrt(1 + square) : sqrt(1 + square) + 2 * (square - x[1]);
}
}  // namespace thresholds_outside_a_domain

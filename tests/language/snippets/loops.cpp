// Loops that stay loops.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <vector>

namespace boundaries {  // 17 continuous
void rhs(int n, double t, const double* x, double* dxdt) {
  for (int i = 0; i < n; ++i) {
    const double left = i == 0 ? std::sin(t) : x[i - 1];
    dxdt[i] = std::fabs(left - x[i]) + std::cos(t - 0.3 * i);
    if (i + 1 < n) dxdt[i] += x[i + 1] * x[i];
    dxdt[i] += x[std::max(i - 2, 0)] - x[std::min(i + 2, n - 1)];
  }
}
}  // namespace boundaries

namespace ring_of_one {  // 1 continuous
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  std::fill(dxdt, dxdt + n, 0.0);
  for (int i = 0; i < n; ++i) {
    const double flux = std::fmax(x[(i + n - 1) % n], 0.0) * x[(i + 2) % n];
    dxdt[i] -= flux;
    dxdt[(i + 1) % n] += 2 * flux;
  }
}
}  // namespace ring_of_one

namespace ring_of_three {  // 3 continuous
void rhs(int n, double t, const double* x, double* dxdt) { ring_of_one::rhs(n, t, x, dxdt); }
}  // namespace ring_of_three

namespace ring_of_many {  // 19 continuous
void rhs(int n, double t, const double* x, double* dxdt) { ring_of_one::rhs(n, t, x, dxdt); }
}  // namespace ring_of_many

namespace mean_field {  // 12 continuous
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  const double mean = std::accumulate(x, x + n, 0.0) / n;
  double spread = 0;
  for (int i = 0; i < n; ++i) spread += std::fabs(x[i] - mean);
  for (int i = 0; i < n; ++i)
    dxdt[i] = std::fmin(spread, 12.0) * x[i] + std::inner_product(x, x + n, x, 1.0);
}
}  // namespace mean_field

namespace kinks_carried_round_a_loop {  // 8 continuous
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  double carried = 0;
  for (int i = n - 1; i >= 0; --i) {
    dxdt[i] = std::fabs(carried - x[i]);
    carried = std::fmin(dxdt[i], 1.0) - 0.5;
  }
}
}  // namespace kinks_carried_round_a_loop

namespace pairs {  // 7 continuous
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  std::memset(dxdt, 0, n * sizeof(double));
  for (int i = 0; i < n; ++i) {
    for (int j = i + 1; j < n; ++j) {
      const double push = std::fmax(1 - std::fabs(x[i] - x[j]), 0.0) * std::exp(-0.1 * i * j);
      dxdt[i] += push;
      dxdt[j] -= push;
    }
  }
}
}  // namespace pairs

namespace grid {  // 360 continuous
constexpr int rows = 18, columns = 20;
void rhs(double /*t*/, const double* x, double* dxdt) {
  const auto* u = reinterpret_cast<const double(*)[columns]>(x);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      const bool inside = i > 0 && j > 0 && i < rows - 1 && j < columns - 1;
      dxdt[i * columns + j] =
          inside ? std::fmax(u[i - 1][j] + u[i + 1][j], u[i][j - 1] + u[i][j + 1]) - u[i][j] : 0;
    }
  }
}
}  // namespace grid

namespace strides_and_pointers {  // 10 continuous
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  for (std::size_t i = 0; i + 1 < static_cast<std::size_t>(n); i += 2) {
    dxdt[i] = x[i + 1];
    dxdt[i + 1] = (i & 2U) != 0 ? -x[i] : x[i];
  }
  const double* from = x + n;
  double* to = dxdt;
  while (from != x) *to++ += std::fabs(*--from);
  int k = n;
  while (k-- > 0) dxdt[k] *= 1 + k;
  do {
    ++k;
    dxdt[k] -= 1;
  } while (k < n / 2);
}
}  // namespace strides_and_pointers

namespace scratch_arrays {  // 11 continuous
double work[64];
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  std::vector<double> flux(n + 1, 0.0);
  auto* weights = static_cast<double*>(std::malloc(n * sizeof(double)));
  auto* copy = new double[n];
  std::memcpy(copy, x, n * sizeof(double));
  for (int i = 0; i < n; ++i) weights[i] = std::exp(-0.2 * i);
  for (int i = 0; i < n; ++i) work[i] = std::tanh(copy[i]);
  for (int i = 1; i < n; ++i) flux[i] = weights[i] * std::fmin(work[i], work[i - 1]);
  for (int i = 0; i < n; ++i) dxdt[i] = flux[i] - flux[i + 1];
  delete[] copy;
  std::free(weights);
}
}  // namespace scratch_arrays

namespace growing_vectors {  // 6 continuous
std::vector<double> differences(const std::vector<double>& v) {
  std::vector<double> result;
  for (std::size_t i = 1; i < v.size(); ++i) result.push_back(std::fabs(v[i] - v[i - 1]));
  result.push_back(0);
  return result;
}
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  std::vector<double> rates = differences(std::vector<double>(x, x + n));
  for (double& rate : rates) rate *= rate;
  std::transform(rates.begin(), rates.end(), x, rates.begin(),
                 [](double a, double b) { return a - b; });
  std::copy(rates.begin(), rates.end(), dxdt);
}
}  // namespace growing_vectors

namespace structs_in_arrays {  // 8 continuous
struct Body {
  double position, velocity;
};
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  const auto* bodies = reinterpret_cast<const Body*>(x);
  std::vector<Body> rates(n / 2);
  for (int i = 0; i < n / 2; ++i) rates[i] = {bodies[i].velocity, -std::fabs(bodies[i].position)};
  for (int i = 0; i < n / 2; ++i) reinterpret_cast<Body*>(dxdt)[i] = rates[i];
}
}  // namespace structs_in_arrays

namespace bounds_from_parameters {  // 5 continuous
int cells = 5;
int neighbours[] = {3, 0, 4, 4, 1};
bool periodic = true;
double gains[] = {1, -2, 3, -4, 5};
void rhs(double /*t*/, const double* x, double* dxdt) {
  double total = 0;
  for (int i = 0; i < cells; ++i) total += gains[i];
  for (int i = 0; i < cells; ++i) {
    dxdt[i] = total > 0 ? std::fabs(x[neighbours[i]]) : 0;
    if (gains[i] > 0 && (periodic || i > 0)) dxdt[i] += gains[i] * x[(i + cells - 1) % cells];
  }
  total = 0;
  for (int i = 0; i < cells; ++i) total += x[i];
  dxdt[0] += total;
}
}  // namespace bounds_from_parameters

namespace previous_iteration {  // 18 continuous
void rhs(int n, double t, const double* x, double* dxdt) {
  double previous;
  for (int i = 0; i < n; ++i) {
    dxdt[i] = i > 0 ? previous * x[i] : std::fabs(t);
    previous = std::sin(x[i]) + std::log(2 + std::exp(x[i]));
  }
}
}  // namespace previous_iteration

namespace array_in_an_arm_not_taken {  // 4 continuous
int mode = 1;
void rhs(int n, double /*t*/, const double* x, double* dxdt) {
  for (int i = 0; i < n; ++i) dxdt[i] = std::fabs(x[i]);
  if (mode > 0) return;
  double s[20];
  s[0] = x[0];
  for (int i = 1; i < 20; ++i) s[i] = 0.5 * s[i - 1] + x[i % 4];
  dxdt[0] = s[19] + s[6];
}
}  // namespace array_in_an_arm_not_taken

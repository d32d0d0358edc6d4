// The language around the arithmetic.
#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <cstdio>
#include <functional>
#include <iostream>
#include <limits>
#include <numeric>
#include <span>
#include <stdexcept>
#include <tuple>
#include <utility>
#include <vector>

namespace every_elemental {  // 8 continuous
double power = 1.7;
void rhs(double t, const double* x, double* dxdt) {
  const double small = x[0] / 3, positive = 3 + x[1];
  dxdt[0] = sin(x[0]) * cos(x[1]) + tan(small);
  dxdt[1] = asin(small) + acos(small) * atan(x[2]);
  dxdt[2] = sinh(x[3]) + cosh(x[4]) * tanh(t);
  dxdt[3] = asinh(x[5]) + acosh(1 + positive) + atanh(small);
  dxdt[4] = exp(x[6]) + expm1(x[7]) * exp2(small);
  dxdt[5] = log(positive) + log1p(positive) * log10(positive) + log2(positive);
  dxdt[6] = sqrt(positive) + cbrt(positive) + pow(positive, power) + pow(positive, x[2]) +
            pow(2.0, t) + pow(x[3], 5);
  dxdt[7] =
      hypot(x[0], positive) + atan2(x[4], positive) + erf(x[5]) * erfc(x[6]) + x[7] / positive;
}
}  // namespace every_elemental

namespace own_function_named_sin {  // 1 continuous
double sin(double v) { return 2 * v; }
double fabs(double v) { return v + 1; }
void rhs(double /*t*/, const double* x, double* dxdt) { dxdt[0] = sin(x[0]) * fabs(x[0]); }
}  // namespace own_function_named_sin

namespace aggregates {  // 3 continuous
struct Vec {
  double x = 0, y = 1;
  Vec operator+(const Vec& other) const { return {x + other.x, y + other.y}; }
  Vec& operator*=(double factor) {
    x *= factor;
    y *= factor;
    return *this;
  }
};
std::pair<double, double> split(double v) { return {std::fmax(v, 0.0), std::fmin(v, 0.0)}; }
std::tuple<double, int> scaled(double v) { return std::make_tuple(2 * v, 3); }
void rhs(double /*t*/, const double* x, double* dxdt) {
  Vec sum = Vec{x[0], x[1]} + Vec();
  sum *= x[2];
  const auto [above, below] = split(sum.x);
  std::array<double, 3> parts{above, below};
  auto copy = parts;
  copy.back() = sum.y;
  double matrix[2][2] = {{1, x[0]}, {x[1]}};
  double twice = 0;
  int three = 0;
  std::tie(twice, three) = scaled(x[1]);
  dxdt[0] = std::accumulate(copy.begin(), copy.end(), 0.0) + parts[2];
  dxdt[1] = matrix[0][1] * matrix[1][0] + matrix[1][1];
  dxdt[2] = three * twice + std::numeric_limits<double>::epsilon();
}
}  // namespace aggregates

namespace aliases {  // 4 continuous
enum { position, velocity, charge, current, count };
using real = double;
void spring(const real* state, real& force, real* power) {
  force = -std::fabs(state[0]);
  *power = force * state[1];
}
void rhs(double /*t*/, const double* x, double* dxdt) {
  const real& v = x[velocity];
  real* electrical = dxdt + charge;
  const std::span<const double> all(x, count);
  const float third = 1.0F / 3;
  dxdt[position] = v;
  spring(x, dxdt[velocity], electrical);
  electrical[1] = dxdt[velocity] * third;
  for (const double each : all.subspan(1, 2)) dxdt[current] += each;
}
}  // namespace aliases

namespace callables {  // 3 continuous
double cube(double v) { return v * v * v; }
double apply(double (*function)(double), double v) { return function(v); }
template <class Function>
double twice(Function function, double v) {
  return function(function(v));
}
double power(double v, int n) { return n == 0 ? 1 : v * power(v, n - 1); }
const std::function<double(double)> kept = [](double v) { return std::fabs(v) - 1; };
void rhs(double t, const double* x, double* dxdt) {
  double calls = 0;
  const auto shifted = [&calls, by = x[1]](auto v) {
    calls += 1;
    return std::fmin(v + by, 1.0);
  };
  dxdt[0] = apply(cube, x[0]) + apply(std::sin, t) + apply([](double v) { return -v; }, x[2]);
  dxdt[1] = twice(shifted, x[0]);
  dxdt[2] = power(x[2], 3) * calls + kept(x[0]);
}
}  // namespace callables

namespace classes {  // 2 continuous
struct Force {
  virtual ~Force() = default;
  virtual double at(double v) const = 0;
  double doubled(double v) const { return 2 * at(v); }
};
class Spring : public Force {
 public:
  explicit Spring(double stiffness) : stiffness_(stiffness) {}
  double at(double v) const override { return -stiffness_ * std::fmax(v, 0.0); }

 private:
  double stiffness_;
};
void rhs(double /*t*/, const double* x, double* dxdt) {
  const Spring spring(3);
  const Force& force = spring;
  std::vector<std::vector<double>> rows = {{1, x[0]}, {x[1], 2, 3}};
  rows[0].resize(3);
  dxdt[0] = force.doubled(x[1]);
  dxdt[1] = rows[0][1] * rows[1].at(0) + rows[0][2] + static_cast<double>(rows[1].size());
}
}  // namespace classes

namespace parameters_that_choose {  // 2 continuous
int law = 2;
bool damped = false;
struct {
  double stiffness = 4;
  std::array<double, 2> gains = {0.5, 0.25};
} spring;
const double derived = 2 * spring.stiffness;
template <class Model>
void set(Model& model) {
  model.parameters.law = law = 1;
  model.parameters.damped = damped = true;
  model.parameters.spring.gains[1] = spring.gains[1] = 3;
  model.parameters.spring.stiffness = spring.stiffness = 9;
}
void rhs(double /*t*/, const double* x, double* dxdt) {
  switch (law) {
    case 0:
      dxdt[0] = std::sqrt(-1 - x[0] * x[0]);
      break;
    case 1:
      dxdt[0] = std::sqrt(spring.stiffness) * std::fabs(x[1]);
      break;
    default:
      dxdt[0] = 0;
  }
  dxdt[1] = derived * spring.gains[law % 2];
  if (damped) dxdt[1] -= x[1];
}
}  // namespace parameters_that_choose

namespace chatter_and_checks {  // 2 continuous
long calls = 0;
double last_force;
std::vector<double> history;
void rhs(double t, const double* x, double* dxdt) {
  ++calls;
  assert(x[0] < 100);
  if (std::isnan(x[1]) || x[1] > 100) throw std::runtime_error("out of range");
  if (t > 100) std::cout << "late: " << t << std::endl;
  if (t < -100) std::printf("early: %g\n", t);
  last_force = -x[0];
  history.push_back(last_force);
  dxdt[0] = x[1];
  dxdt[1] = last_force;
}
}  // namespace chatter_and_checks

namespace names_that_generated_code_uses {  // 2 continuous
double parameters = 1, n = 2, sizes = 3, Index = 4, v_1 = 5, Kernel = 6;
void rhs(double t, const double* x, double* dxdt) {
  const double z = x[0] * parameters, signs = z * n, larger = std::fmax(signs, sizes),
               sites = x[1] * Index;
  const double größe = larger * sites * v_1;
  dxdt[0] = größe + größe * t;
  dxdt[1] = Kernel * larger;
}
}  // namespace names_that_generated_code_uses

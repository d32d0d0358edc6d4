// Right-hand sides as solvers want them.
#include <gsl/gsl_errno.h>
#include <nvector/nvector_serial.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

namespace odeint_functor {  // 2 continuous Oscillator
class Oscillator {
 public:
  explicit Oscillator(double gamma) : damping(gamma) {}
  void operator()(const std::vector<double>& x, std::vector<double>& dxdt, const double /*t*/) {
    force = -stiffness * std::fabs(x[0]);
    dxdt[0] = x[1];
    dxdt[1] = force - damping * x[1];
  }
  double damping, stiffness = 2, force = 0;
};
template <class Model>
void set(Model& model) {
  model.set_parameters(Oscillator(0.15));
}
void adapter(double t, const double* x, double* dxdt) {
  std::vector<double> rate(2);
  Oscillator(0.15)({x[0], x[1]}, rate, t);
  std::copy(rate.begin(), rate.end(), dxdt);
}
}  // namespace odeint_functor

namespace odeint_lambda {  // 2 continuous system
double gain = 3;
const auto system = [](const auto& x, auto& dxdt, double t) {
  dxdt[0] = gain * std::fmin(x[1], t);
  dxdt[1] = -x[0];
};
void adapter(double t, const double* x, double* dxdt) {
  const std::array<double, 2> state = {x[0], x[1]};
  std::array<double, 2> rate{};
  system(state, rate, t);
  std::copy(rate.begin(), rate.end(), dxdt);
}
}  // namespace odeint_lambda

namespace gsl_with_a_struct {  // 2 continuous func
struct Tyre {
  double stiffness;
};
struct Car {
  double mass;
  Tyre tyres[2];
  const char* name;
};
Car car = {2, {{3}, {5}}, "test"};
int func(double /*t*/, const double y[], double f[], void* params) {
  const Car* p = static_cast<Car*>(params);
  if (p->mass <= 0) return GSL_EBADFUNC;
  f[0] = y[1];
  f[1] = -(y[0] > 0 ? p->tyres[0].stiffness : p->tyres[1].stiffness) * y[0] / p->mass;
  return GSL_SUCCESS;
}
template <class Model>
void set(Model& model) {
  model.set_parameters(car);
}
void adapter(double t, const double* x, double* dxdt) { func(t, x, dxdt, &car); }
}  // namespace gsl_with_a_struct

namespace gsl_with_an_array {  // 2 continuous func
int func(double /*t*/, const double y[], double f[], void* params) {
  const double mu = *static_cast<double*>(params);
  f[0] = y[1] * static_cast<double*>(params)[1];
  f[1] = -y[0] - mu * y[1] * (std::fabs(y[0]) - 1);
  return GSL_SUCCESS;
}
template <class Model>
void set(Model& model) {
  model.parameters.params = {10, 2};
}
void adapter(double t, const double* x, double* dxdt) {
  double params[] = {10, 2};
  func(t, x, dxdt, params);
}
}  // namespace gsl_with_an_array

namespace cvode {  // 3 continuous f
int f(realtype t, N_Vector y, N_Vector ydot, void* /*user_data*/) {
  const realtype* u = NV_DATA_S(y);
  for (sunindextype i = 0; i < NV_LENGTH_S(y); ++i)
    NV_Ith_S(ydot, i) = std::fmax(u[i], t) * NV_Ith_S(y, 0);
  return 0;
}
void adapter(double t, const double* x, double* dxdt) {
  _N_VectorContent_Serial in{3, 0, const_cast<double*>(x)}, out{3, 0, dxdt};
  _generic_N_Vector y, ydot;
  y.content = &in;
  ydot.content = &out;
  f(t, &y, &ydot, nullptr);
}
}  // namespace cvode

namespace desolve {  // 2 continuous derivs
double parms[2] = {0.04, 3};
void derivs(int* /*neq*/, double* t, double* y, double* ydot, double* yout, int* ip) {
  if (ip[0] < 1) std::abort();
  ydot[0] = -parms[0] * y[0] + std::fabs(*t);
  ydot[1] = parms[1] * y[0] * y[1];
  yout[0] = y[0] + y[1];
}
void adapter(double t, const double* x, double* dxdt) {
  int n = 2, room = 1;
  double extra = 0;
  derivs(&n, &t, const_cast<double*>(x), dxdt, &extra, &room);
}
}  // namespace desolve

namespace member_with_an_input {  // 2 continuous Plant::dynamics
struct State {
  double angle, speed;
};
struct Plant {
  double inertia = 0.5, limit = 1;
  double torque(double wanted) const { return std::clamp(wanted, -limit, limit); }
  State dynamics(const State& s, double demand) const {
    return {s.speed, torque(demand - s.angle) / inertia};
  }
};
template <class Model>
void set(Model& model) {
  model.parameters.demand = 0.25;
}
void adapter(double /*t*/, const double* x, double* dxdt) {
  const State rate = Plant().dynamics({x[0], x[1]}, 0.25);
  dxdt[0] = rate.angle;
  dxdt[1] = rate.speed;
}
}  // namespace member_with_an_input

namespace output_first {  // 2 continuous field
void field(double* xdot, const double* u, const double* x) {
  xdot[0] = x[1] * u[0];
  xdot[1] = std::fabs(x[0]) + u[1];
}
template <class Model>
void set(Model& model) {
  model.parameters.u[0] = 2;
  model.parameters.u[1] = -1;
}
void adapter(double /*t*/, const double* x, double* dxdt) {
  const double u[] = {2, -1};
  field(dxdt, u, x);
}
}  // namespace output_first

namespace returned_vector {  // 3 continuous lorenz
std::vector<double> lorenz(double /*t*/, std::vector<double> y) {
  if (y[0] > 1) return {1, y[2], y[1]};
  return {y[0], y[2], y[1]};
}
void adapter(double t, const double* x, double* dxdt) {
  std::ranges::copy(lorenz(t, {x, x + 3}), dxdt);
}
}  // namespace returned_vector

namespace returned_vector_of_any_size {  // 21 continuous decay
std::vector<double> decay(const std::vector<double>& y) {
  std::vector<double> rate(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) rate[i] = -std::fabs(y[y.size() - 1 - i]);
  return rate;
}
void adapter(double /*t*/, const double* x, double* dxdt) {
  std::ranges::copy(decay({x, x + 21}), dxdt);
}
}  // namespace returned_vector_of_any_size

namespace template_never_instantiated {  // 2 continuous Model::operator()
template <class Real>
struct Model {
  Real rate = 2;
  template <class State>
  void operator()(const State& x, State& dxdt, Real t) const {
    for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = rate * std::abs(x[i] - t);
  }
};
void adapter(double t, const double* x, double* dxdt) {
  for (int i = 0; i < 2; ++i) dxdt[i] = 2 * std::abs(x[i] - t);
}
}  // namespace template_never_instantiated

namespace spans {  // 4 continuous wave
void wave(double /*t*/, std::span<const double> x, std::span<double> dxdt) {
  for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = std::fmin(x[i], x.back()) + x.front();
}
void adapter(double t, const double* x, double* dxdt) { wave(t, {x, 4}, {dxdt, 4}); }
}  // namespace spans

namespace one_number {  // 1 continuous slope
double slope(double x, double y) { return x - std::fabs(y); }
void adapter(double t, const double* x, double* dxdt) { dxdt[0] = slope(t, x[0]); }
}  // namespace one_number

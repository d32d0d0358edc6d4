#include "support/native_solution.hpp"

#include <algorithm>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>

std::optional<std::vector<double>> native_solution(const NativeFunction& native,
                                                   std::vector<double> x, double t0, double t1,
                                                   double tolerance, int most_attempts) {
  namespace odeint = boost::numeric::odeint;
  using Values = std::vector<double>;
  auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<Values>>(tolerance, tolerance);
  const auto rate = [&](const Values& at, Values& f, double t) { native(t, at.data(), f.data()); };
  // The limit on its step keeps it from passing over a pulse.
  const double longest = (t1 - t0) / std::min(most_attempts / 10.0, 5000.0);
  double t = t0;
  double h = longest;
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    h = std::min({h, longest, t1 - t});
    stepper.try_step(rate, x, t, h);
    if (!std::all_of(x.begin(), x.end(), [](double value) { return std::fabs(value) < 1e3; }))
      break;
    if (t >= t1) return x;
  }
  return std::nullopt;
}

double relative_error(plgen::Span<double> given, const std::vector<double>& expected) {
  double error = 0;
  double size = 1;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    error = std::max(error, std::fabs(given.data()[i] - expected[i]));
    size = std::max(size, std::fabs(expected[i]));
  }
  return error / size;
}

#include "language/trajectories.hpp"

#include <algorithm>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>
#include <optional>
#include <random>
#include <sstream>

namespace {

using Values = std::vector<double>;
constexpr int starts = 5;

/// Nothing if the trajectory leaves the domain, blows up or slides along a jump.
std::optional<Values> reference_end(const NativeFunction& native, Values x, double t, double end) {
  namespace odeint = boost::numeric::odeint;
  constexpr int most_attempts = 5000;
  constexpr double longest_step = 1e-3;
  auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<Values>>(1e-12, 1e-12);
  const auto rate = [&](const Values& at, Values& f, double time) {
    native(time, at.data(), f.data());
  };
  double h = longest_step;
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    h = std::min({h, longest_step, end - t});
    stepper.try_step(rate, x, t, h);
    if (!std::all_of(x.begin(), x.end(), [](double value) { return std::fabs(value) < 1e3; }))
      break;
    if (t >= end) return x;
  }
  return std::nullopt;
}

double relative_error(plgen::Span<double> given, const Values& expected) {
  double error = 0;
  double size = 1;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    error = std::max(error, std::fabs(given.data()[i] - expected[i]));
    size = std::max(size, std::fabs(expected[i]));
  }
  return error / size;
}

}  // namespace

TrajectoryFindings compare_trajectories(int n, const Integrator& integrate,
                                        const NativeFunction& native) {
  std::mt19937 random(20240607);
  const auto draw = [&] { return static_cast<double>(random()) * 0x1p-30 - 2; };
  TrajectoryFindings findings;
  for (int start = 0; start < starts; ++start) {
    const double t0 = draw();
    Values x0(static_cast<std::size_t>(n));
    std::generate(x0.begin(), x0.end(), draw);
    // The short span is for models that blow up soon.
    const double t1 = t0 + (start + 1 < starts ? 0.5 : 0.005);
    const std::optional<Values> expected = reference_end(native, x0, t0, t1);
    if (!expected) continue;
    for (const plgen::Method method :
         {plgen::Method::automatic, plgen::Method::stiff, plgen::Method::trapezoid}) {
      plgen::Options options;
      options.method = method;
      options.max_steps = 200'000;
      options.keep_steps = false;
      const auto solve = [&](double rtol) {
        options.rtol = rtol;
        return integrate(x0, t0, t1, options);
      };
      // A second-order rule takes thousands of steps, whose errors add up.
      const double allowed = method == plgen::Method::trapezoid ? 1e-5 : 1e-6;
      const plgen::Solution solution = solve(1e-10);
      const double error = relative_error(solution.final_state(), *expected);
      ++findings.runs;
      if (solution && error <= allowed) continue;
      // Where the model magnifies errors, they must fall with the tolerance.
      if (solution && error <= 100 * allowed &&
          relative_error(solve(1e-12).final_state(), *expected) <= 0.1 * error)
        continue;
      std::ostringstream text;
      text.precision(17);
      text << to_string(method) << " ends off by " << error << " (" << solution.message()
           << ") from t = " << t0 << ", x =";
      for (const double value : x0) text << " " << value;
      findings.problem = text.str();
      return findings;
    }
  }
  return findings;
}

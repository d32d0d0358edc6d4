#include "language/trajectories.hpp"

#include <algorithm>
#include <optional>
#include <random>
#include <sstream>

namespace {

using Values = std::vector<double>;
constexpr int starts = 5;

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
    const std::optional<Values> expected = native_solution(native, x0, t0, t1, 1e-12, 5000);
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
      // Where the model magnifies errors, the reference's too, they must fall with the tolerance.
      const auto finer = native_solution(native, x0, t0, t1, 1e-14, 50'000);
      if (solution && error <= 100 * allowed && finer &&
          relative_error(solve(1e-12).final_state(), *finer) <= 0.1 * error)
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

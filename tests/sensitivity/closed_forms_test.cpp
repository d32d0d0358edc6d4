#include <doctest/doctest.h>

#include <numbers>
#include <plgen/initial_state.hpp>
#include <plgen/integrate.hpp>
#include <plgen/stepper.hpp>

#include "ball_varied.hpp"
#include "bead_varied.hpp"
#include "chain_varied.hpp"
#include "doses_varied.hpp"
#include "fast_varied.hpp"
#include "graze_varied.hpp"
#include "hybrid/tight_runs.hpp"
#include "launch_varied.hpp"
#include "pair_varied.hpp"
#include "resting_varied.hpp"
#include "speeds_varied.hpp"
#include "steep_varied.hpp"
#include "support/about.hpp"
#include "swing_varied.hpp"
#include "table_varied.hpp"
#include "window_varied.hpp"

namespace {

constexpr double seven_digits = 1e-7;

/// Each by its own size, and a zero by the largest.
void check_all(plgen::Span<double> slopes, const State& expected) {
  REQUIRE(slopes.size() == std::ssize(expected));
  double largest = 0;
  for (const double one : expected) largest = std::max(largest, std::fabs(one));
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CAPTURE(i);
    const double size = expected[i] != 0 ? expected[i] : largest > 0 ? largest : 1;
    CHECK(slopes[static_cast<plgen::Index>(i)] == about(expected[i], seven_digits).of_size(size));
  }
}

template <class Model>
plgen::Solution check_end(const Model& model, const State& x0, double end, const State& expected) {
  plgen::Solution solution;
  for (const plgen::Options& options : tight_runs()) {
    CAPTURE(options.method);
    solution = plgen::integrate(model, x0, 0, end, options);
    REQUIRE_MESSAGE(solution, solution.message());
    check_all(solution.final_row().sensitivities, expected);
    plgen::Options ends_only = options;
    ends_only.keep_steps = false;
    check_all(plgen::integrate(model, x0, 0, end, ends_only).final_row().sensitivities, expected);
  }
  return solution;
}

void check_refused(const plgen::Solution& solution, double time, const std::string& words) {
  INFO(solution.message());
  CHECK(solution.status() == plgen::Status::no_derivative);
  CHECK(solution.outcome().time == about(time, 1e-3).of_size(1));
  CHECK(solution.outcome().location.line > 0);
  CHECK(solution.message().find(words) != std::string::npos);
}

}  // namespace

TEST_CASE("a jump moves with its switch, forwards and backwards") {
  const plgen::Solution solution = check_end(speeds_varied::Model(), {-1}, 2, {1.0 / 3, 2.0 / 3});
  REQUIRE(solution.event_times().size() == 1);
  check_all(solution.event_sensitivities(0), {-1.0 / 3, 1.0 / 3});
  check_all(solution.sensitivities_at(0.2), {1, 0});
  check_all(solution.sensitivities_at(0.5), {1.0 / 3, 2.0 / 3});
  check_end(speeds_varied::Model(), {1}, -2, {3, -2});
  check_end(window_varied::Model(), {0, 0}, 3, {0, 2.5 * (1 / std::sqrt(3) - 1 / std::sqrt(2))});
}

TEST_CASE("on a kink, the first direction that moves it picks the side for all") {
  check_end(resting_varied::Model(), {0}, 1, {std::exp(-3), (std::exp(-3) - 1) / 3});
}

TEST_CASE("into sticking, with the force that holds the body") {
  const plgen::Solution solution = check_end(swing_varied::Model(), {1, 0}, 30, {6, 0, -1, 0});
  check_all(solution.final_row().output_sensitivities, {-6, 1});
  // The first half swing is friction + (x0 - friction) cos t.
  check_all(solution.sensitivities_at(2),
            {1 - std::cos(2), std::sin(2), std::cos(2), -std::sin(2)});
}

TEST_CASE("along a curved surface") {
  // The angle is log(radius) + (t - radius + 1) / radius.
  const double angle = std::log(2) + 2;
  const double turn = -1.0;
  check_end(
      bead_varied::Model(), {1, 0}, 5,
      {std::cos(angle) - 2 * turn * std::sin(angle), std::sin(angle) + 2 * turn * std::cos(angle)});
}

TEST_CASE("through bounces, and into rest") {
  // After the first bounce at sqrt(h), the speed is 2 e sqrt(h) - 2 (t - sqrt(h)).
  const plgen::Solution solution =
      check_end(ball_varied::Model(), {1, 0}, 1.25, {0.5, 2, -0.125, 1.5});
  check_all(solution.event_sensitivities(0), {0, 0.5});
  check_end(ball_varied::Model(), {1, 0}, 4, {0, 0, 0, 0});
}

TEST_CASE("the trapezoidal rule converges to them at order 2") {
  const auto error = [](double step) {
    const auto solution =
        plgen::integrate(swing_varied::Model(), {1.0, 0.0}, 0, 5, fixed(Method::trapezoid, step));
    // The second half swing is -friction + (x0 - 3 friction) cos t.
    return std::fabs(solution.final_row().sensitivities[0] - (-1 - 3 * std::cos(5)));
  };
  CHECK(std::log2(error(0.02) / error(0.005)) / 2 == about(2, 0.1));
}

TEST_CASE("through set-up, memory and outputs, also by a stepper") {
  const doses_varied::Model model;
  const double ke = std::numbers::ln2 / 2;
  const double old = std::exp(-4 * ke);
  const double recent = std::exp(-ke);
  const double by_ke = -10 * (4 * old + recent);
  const State expected = {-by_ke * ke / 2, old + recent, 10 * ke * recent, by_ke};
  const plgen::Solution solution = check_end(model, plgen::initial_state(model), 4, expected);
  CHECK(solution.final_row().output_sensitivities[3] ==
        about(10 * (old + recent) + ke * by_ke, seven_digits));

  plgen::Stepper stepper(model, plgen::initial_state(model), 0, tight_runs()[0]);
  stepper.advance_to(4);
  check_all(stepper.row().sensitivities, expected);
  stepper.reset({7.0}, 0);
  check_all(stepper.row().sensitivities, {0, 0, 0, 0});
}

TEST_CASE("through a table whose edges move") {
  // Up to t, with k whole steps behind it, the integral is gain (k t - spacing k (k + 1) / 2).
  check_end(table_varied::Model(), {0}, 10.25, {-2 * 210, 20 * 10.25 - 0.5 * 210});
}

TEST_CASE("the stiff method's factors serve them too") {
  const plgen::Solution solution =
      plgen::integrate(fast_varied::Model(), {0.0, 0.0}, 0, 3, adaptive(Method::stiff, 1e-9));
  const plgen::Span<double> slopes = solution.final_row().sensitivities;
  CHECK(slopes[1] == about(1e-12, 1e-6));
  CHECK(slopes[2] == about(1, seven_digits));
  CHECK(slopes[3] == about(2 - 1e-6, seven_digits));
}

TEST_CASE("formulas that are singular where their derivatives are not") {
  check_end(steep_varied::Model(), {0, 0, 0}, 1, {0, -1.0 / 9, 0, 0, 0, -1});
}

TEST_CASE("more directions than one bundle holds") {
  State expected(400);
  for (std::size_t i = 0; i < 20; ++i) {
    const double root = std::sqrt(i + 1);
    expected[21 * i] = -0.5 / root * std::exp(-root);
  }
  check_end(chain_varied::Model(), State(20, 1), 1, expected);
}

TEST_CASE("where there is no derivative, the run says so") {
  graze_varied::Model grazing;
  grazing.parameters.height = 1 - 1e-7;
  check_refused(plgen::integrate(grazing, {0.0, 0.0}, 0, 2), 1, "grazes");
  grazing.parameters.height = 0.75;
  check_end(grazing, {0, 0}, 2, {0, -2});

  pair_varied::Model pair;
  check_end(pair, {0}, 2, {-2, 1});
  pair.parameters.coupling = 1;
  check_refused(plgen::integrate(pair, {0.0}, 0, 2), 1, "order");

  check_refused(plgen::integrate(launch_varied::Model(), {1.0, 0.0}, 0, 2), 0, "starts on");
}

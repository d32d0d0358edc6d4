// Switches of time are not passed over, and jumps that hover or coincide do not end a run.
#include <plgen/sweep.hpp>

#include "checked_angle_pl.hpp"
#include "comparator_pl.hpp"
#include "crest_by_array_pl.hpp"
#include "crest_by_select_pl.hpp"
#include "crest_by_weights_pl.hpp"
#include "differenced_ramps_pl.hpp"
#include "gated_chain_pl.hpp"
#include "jump_within_a_kink_pl.hpp"
#include "jumps_on_a_tie_pl.hpp"
#include "limited_flux_pl.hpp"
#include "masked_pulse_pl.hpp"
#include "one_threshold_twice_pl.hpp"
#include "peaks_over_states_pl.hpp"
#include "pulses_in_lanes_pl.hpp"
#include "ramp_pulses_pl.hpp"
#include "sectors_by_index_pl.hpp"
#include "sectors_by_select_pl.hpp"
#include "sectors_by_switch_pl.hpp"
#include "shifts_of_a_day_pl.hpp"
#include "staggered_cells_pl.hpp"
#include "support/native_solution.hpp"
#include "support/runtime.hpp"
#include "time_tables_pl.hpp"
#include "twins_pl.hpp"

namespace source {
#include "models/switches.cpp"  // NOLINT(bugprone-suspicious-include)
}

namespace {

using plgen::detail::pi;

/// Each state by its own size.
void check_state(plgen::Span<double> state, const State& expected) {
  REQUIRE(state.size() == plgen::Span<double>(expected).size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CAPTURE(i);
    CHECK(std::fabs(state.data()[i] - expected[i]) <= 1e-3 * std::fabs(expected[i]));
  }
}

struct Run {
  State start;
  double t0, t1;
  State end;
  /// Of a run with fixed steps, where there is to be one.
  double step = 0;
};

/// Returns the most steps that a method took under error control.
template <class Model>
plgen::Index check_by_every_method(const Model& model, const Run& run) {
  plgen::Index most_steps = 0;
  for (const Method method : all_methods) {
    CAPTURE(method);
    const auto check = [&](plgen::Options options) {
      CAPTURE(options.step);
      options.max_steps = 100'000;
      const auto solution = plgen::integrate(model, run.start, run.t0, run.t1, options);
      CHECK(solution.message() == "ok");
      if (solution) check_state(solution.final_state(), run.end);
      return solution.statistics().steps;
    };
    most_steps = std::max(most_steps, check(adaptive(method)));
    if (run.step > 0) check(fixed(method, run.step));
  }
  return most_steps;
}

}  // namespace

TEST_CASE("an input that a loop mixes with states is not passed over") {
  check_by_every_method(gated_chain_pl::Model(2), {{0, 0}, 0, 1000, {0.0025, 0}});
  // sin(t / 100) is above 0.9999 for this angle on each side of its two crests.
  const double angle = std::acos(0.9999);
  const double area = 400 * (std::sin(angle) - 0.9999 * angle);
  SUBCASE("by a select") {
    check_by_every_method(crest_by_select_pl::Model(2), {{0, 0}, 0, 1000, {area, 0}});
  }
  SUBCASE("by weights") {
    check_by_every_method(crest_by_weights_pl::Model(2), {{0, 0}, 0, 1000, {area, 0}});
  }
  SUBCASE("in an array") {
    check_by_every_method(crest_by_array_pl::Model(2), {{0, 0}, 0, 1000, {4 * angle, 0}, 70});
  }
}

TEST_CASE("pulses made of ramps are not passed over, forwards or backwards") {
  ramp_pulses_pl::Model model;
  for (const double width : {0.5, 1e-2, 1e-3}) {
    CAPTURE(width);
    model.parameters.width = width;
    const State areas = {width, width * width * width / 6, width / 16, 0.25, width};
    const State twice = {2 * areas[0], 2 * areas[1], 2 * areas[2], 0.25, 2 * areas[4]};
    check_by_every_method(model, {areas, 0, 1000, twice});
    check_by_every_method(model, {twice, 1000, 0, areas});
    check_by_every_method(
        model,
        {{0, 0, areas[2], 0.25, 0}, 0, 1000, {areas[0], areas[1], twice[2], 0.25, areas[4]}});
  }
}

TEST_CASE("nor are they in a sweep's lanes") {
  plgen::SweepOptions options;
  options.threads = 1;
  const auto summary = plgen::sweep(
      pulses_in_lanes_pl::Model(), {0.0, 0.0}, 0, 1000, options, 9,
      [](plgen::Index number, auto& model, auto&) { model.parameters.middle = 1 + 123.4 * number; },
      [](plgen::Index, const plgen::Outcome&, plgen::Span<double> state) {
        check_state(state, {1e-4, 1e-6 / 6});
      });
  CHECK(summary.failed == 0);
  CHECK(summary.why_not_in_lanes == nullptr);
}

TEST_CASE("a pulse is not passed over in a table, behind a state's condition or in a comparison") {
  SUBCASE("tables") {
    check_by_every_method(time_tables_pl::Model(), {{0, 0}, 0, 1000, {0.03, 10 / 64.0}});
  }
  SUBCASE("a condition") {
    check_by_every_method(masked_pulse_pl::Model(2), {{0, 0}, 0, 1000, {1000, 0.01}});
  }
  SUBCASE("comparisons") {
    check_by_every_method(comparator_pl::Model(), {{0, 0, 0.9}, 0, 1000, {0.002, 0.02, 0.9}, 7});
  }
}

TEST_CASE("kinks of time in many cells are landed on only where they may hide a pulse") {
  const auto staggered = [](int n, double width) {
    staggered_cells_pl::Model model(n);
    model.parameters.width = width;
    Run run{State(static_cast<std::size_t>(n)), 0, 5, {}};
    for (int i = 0; i < n; ++i) {
      const double since = 3 - static_cast<double>(i) / n;
      run.start[static_cast<std::size_t>(i)] = width;
      run.end.push_back(width * std::exp(-5.0) +
                        std::exp(-since) * 2 * (std::cosh(width) - 1) / width);
    }
    return std::pair(model, run);
  };
  SUBCASE("wide pulses") {
    const auto [model, run] = staggered(1000, 1);
    for (const Method method : all_methods) {
      CAPTURE(method);
      const auto solution = plgen::integrate(model, run.start, 0, 5, adaptive(method, 1e-5));
      check_state(solution.final_state(), run.end);
      // There are 3,000 kinks.
      CHECK(solution.statistics().steps < 1000);
    }
  }
  SUBCASE("narrow pulses") {
    const auto [model, run] = staggered(30, 1e-3);
    check_by_every_method(model, run);
  }
  SUBCASE("ramps that make pulses together") {
    check_by_every_method(differenced_ramps_pl::Model(40),
                          {State(40), 0, 1000, State(40, 1 / 4096.0)});
  }
  SUBCASE("peaks that open a state's kink") {
    Run run{State(40), 0, 1000, State(40, 1e-4)};
    run.start[0] = run.end[0] = 0.01;
    check_by_every_method(peaks_over_states_pl::Model(40), run);
  }
}

TEST_CASE("a continuous flux does not slide, though its branches are jumps") {
  for (const State& start : {State{-0.9, -0.35, -0.1, 0.1},
                             State{-1, -0.9, -0.5, -0.45, 0.2, 0.25, 0.9, 0.3, 0.35, 0.8}}) {
    const int n = static_cast<int>(start.size());
    CAPTURE(n);
    const auto native = native_solution(
        [n](double t, const double* x, double* f) { source::limited_flux::rhs(n, t, x, f); }, start,
        0, 5, 1e-11, 100'000);
    REQUIRE(native);
    CHECK(check_by_every_method(limited_flux_pl::Model(n), {start, 0, 5, native->end, 0.01}) <
          2000);
  }
}

TEST_CASE("a switch that is rounding noise neither slides nor hides one that does") {
  twins_pl::Model model;
  const double left = std::exp(-3.0);
  const double sum = (1 - left) / 0.3;
  const Run run{{1, 1, 0, 0, 1}, 0, 10, {left, left, sum, sum, 1}, 0.02};
  CHECK(check_by_every_method(model, run) < 2000);
  model.parameters.friction = 0.25;
  for (const Method method : all_methods) {
    CAPTURE(method);
    const auto solution = plgen::integrate(model, run.start, 0, 10, adaptive(method));
    REQUIRE(solution.slides().size() == 1);
    CHECK(solution.slides()[0].start_time == about(4));
    CHECK(solution.slides()[0].end_time == 10);
  }
}

TEST_CASE_TEMPLATE("jumps that coincide where an angle wraps are one event", Model,
                   sectors_by_select_pl::Model, sectors_by_switch_pl::Model,
                   sectors_by_index_pl::Model, checked_angle_pl::Model) {
  // Over whole turns each has a mean rate of 3.
  const double time = 40 * pi;
  for (const double start : {0.1, -60.0, 1e5}) {
    for (const double speed : {2.0, -1.0}) {
      CAPTURE(start);
      CAPTURE(speed);
      check_by_every_method(
          Model(), {{start, speed, 0}, 0, time, {start + speed * time, speed, 3 * time}, 0.7});
    }
  }
}

TEST_CASE("jumps that coincide in time, or by a change of units, are one event") {
  SUBCASE("time") { check_by_every_method(shifts_of_a_day_pl::Model(), {{0}, 0, 90, {270}, 0.1}); }
  SUBCASE("units") {
    const double high = 2 * std::acos(0.7);
    const double area = 0.3 * high + 2 * std::sqrt(1 - 0.49);
    check_by_every_method(one_threshold_twice_pl::Model(),
                          {{0, 0, 0}, 0, 5.5 * pi, {-1, 3 * area, 3 * high}, 0.01});
  }
}

TEST_CASE("a jump that is held does not make a branch around it jump") {
  check_by_every_method(jump_within_a_kink_pl::Model(), {{100, 0}, 0, 300, {-200, 495.5}, 0.7});
}

TEST_CASE("a branch that jumps for a single value of a parameter is a jump there") {
  jumps_on_a_tie_pl::Model model;
  for (const auto& [mode, end] :
       {std::pair{0.0, State{2, 6, 4, 2}}, {1.0, State{2, 10, 2, 5}}, {0.5, State{2, 12, 2, 2}}}) {
    model.parameters.mode = mode;
    check_by_every_method(model, {{0, 0, 0, 0}, 0, 2, end, 0.7});
  }
}

TEST_CASE("a default arm that is truly reached still ends the run") {
  sectors_by_switch_pl::Model model;
  model.parameters.sectors = 4;
  for (const Method method : all_methods) {
    for (const plgen::Options& options : {adaptive(method), fixed(method, 0.3)}) {
      CAPTURE(method);
      const auto solution = plgen::integrate(model, {0.0, 1.0, 0.0}, 0, 10, options);
      CHECK(solution.status() == Status::model_failure);
      // The fourth quarter begins at 1.5 pi, and the last good state is at the third or in it.
      CHECK(solution.outcome().time > 3);
      CHECK(solution.outcome().time <= 1.5 * pi);
    }
  }
}

TEST_CASE("a default arm ends the run as the first event, from the other side, and at the start") {
  sectors_by_switch_pl::Model model;
  model.parameters.sectors = 4;
  struct Approach {
    double angle, speed, arrival;
  };
  for (const Approach approach :
       {Approach{4.5, 1, 1.5 * pi - 4.5}, Approach{2, -1, 2}, Approach{5, 1, 0}}) {
    for (const Method method : all_methods) {
      for (const plgen::Options& options : {adaptive(method), fixed(method, 0.3)}) {
        CAPTURE(approach.angle);
        CAPTURE(method);
        const auto solution =
            plgen::integrate(model, {approach.angle, approach.speed, 0.0}, 0, 10, options);
        CHECK(solution.status() == Status::model_failure);
        CHECK(solution.outcome().time <= approach.arrival);
      }
    }
  }
}

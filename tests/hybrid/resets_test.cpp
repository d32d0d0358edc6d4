// Resets and memory, against closed forms.
#include <numbers>
#include <plgen/sweep.hpp>

#include "ball_pl.hpp"
#include "clamped_pl.hpp"
#include "counters_pl.hpp"
#include "dosing_pl.hpp"
#include "hybrid/tight_runs.hpp"
#include "neuron_pl.hpp"
#include "restless_pl.hpp"
#include "thermostat_pl.hpp"
#include "wrapped_pl.hpp"

using std::numbers::ln2;

namespace {

/// Bateman's function, summed over the doses.
double in_blood(double t, double interval) {
  double sum = 0;
  for (int dose = 0; dose * interval < t; ++dose) {
    const double since = t - dose * interval;
    sum += 100 * 1.5 / 1.4 * (std::exp(-0.1 * since) - std::exp(-1.5 * since));
  }
  return sum;
}

}  // namespace

TEST_CASE("a solution holds both sides of a reset") {
  for (const plgen::Options& options : tight_runs()) {
    CAPTURE(options.method);
    const auto solution = plgen::integrate(ball_pl::Model(), {1.0, 0.0}, 0, 1.75, options);
    REQUIRE(solution);
    const auto times = solution.times();
    const plgen::Index before = std::adjacent_find(times.begin(), times.end()) - times.begin();
    REQUIRE(before < times.size());
    CHECK(times[before] == about(1, eight_digits));
    CHECK(solution.state(before)[1] == about(-2, eight_digits));
    CHECK(solution.state(before + 1)[1] == about(1, eight_digits));
    CHECK(solution.at(0.999)[1] == about(-1.998, eight_digits));
    CHECK(solution.at(1.001)[1] == about(0.998, eight_digits));
    CHECK(solution.final_state()[0] == about(0.1875, eight_digits));
  }
}

TEST_CASE("bounces that pile up end in rest, which ends when the force turns") {
  ball_pl::Model model;
  model.parameters.lift = 2;
  for (const plgen::Options& options : tight_runs()) {
    CAPTURE(options.method);
    const auto solution = plgen::integrate(model, {1.0, 0.0}, 0, 6, options);
    REQUIRE(solution);
    CHECK(solution.at(3.5)[0] == about(0, 1e-12).of_size(1));
    CHECK(solution.final_state()[0] == about(1.0 / 3, eight_digits));
    REQUIRE(solution.slides().size() == 1);
    CHECK(solution.slides()[0].start_time == about(3, 1e-5));
    CHECK(solution.slides()[0].end_time == about(5, eight_digits));
  }
}

TEST_CASE("a clamp holds for as long as the rate pushes against it") {
  for (const plgen::Options& options : tight_runs()) {
    const auto solution = plgen::integrate(clamped_pl::Model(), {0.0}, 0, 4, options);
    REQUIRE(solution);
    CHECK(solution.at(1.2)[0] == about(0.5, 1e-12));
    CHECK(solution.final_state()[0] == about(std::sin(4.0) - 0.5, eight_digits));
  }
}

TEST_CASE("a reset may wrap a state") {
  const auto solution = plgen::integrate(wrapped_pl::Model(), {0.1}, 0, 10);
  REQUIRE(solution);
  CHECK(solution.final_state()[0] == about(0.35, eight_digits));
}

TEST_CASE("each wrap of a state is on time and takes off one turn") {
  for (const Method method : all_methods) {
    for (const double start : {0.0, 0.1, 0.25}) {
      CAPTURE(method);
      CAPTURE(start);
      const auto solution = plgen::integrate(wrapped_pl::Model(), {start}, 0, 10, adaptive(method));
      REQUIRE(solution);
      // Just after each wrap, and just before the next.
      for (int wraps = 1; wraps <= 12; ++wraps) {
        for (const double rest : {1e-9, 0.75 - 1e-9})
          CHECK(solution.at(0.75 * wraps - start + rest)[0] == about(rest, 1e-11).of_size(1));
      }
    }
  }
}

TEST_CASE("a reset sees no side of a whole part that its argument turns back from") {
  struct Throw {
    double speed;
    State changes;
  };
  // The height is speed * t - t^2 / 2. The last one rises to 1.28, and falls to 1.1.
  for (const Throw& thrown :
       {Throw{0, {4, 2, 0, 5}}, Throw{-1, {4, 4, 0, 5}}, Throw{1.6, {4, 1, 1, 5}}}) {
    for (const plgen::Options& options : tight_runs()) {
      CAPTURE(thrown.speed);
      const auto solution = plgen::integrate(
          counters_pl::Model(), {0.0, thrown.speed, 0.0, 0.0, 0.0, 0.0}, 0, 2.2, options);
      REQUIRE(solution);
      CHECK(State(solution.final_state().begin() + 2, solution.final_state().end()) ==
            thrown.changes);
    }
  }
}

TEST_CASE("a reset keeps memory, and so does a latch in the right-hand side") {
  const double heating = 10 * std::log(1.5), first_heating = 10 * std::log(1.25);
  for (const plgen::Options& options : tight_runs()) {
    CAPTURE(options.method);
    const auto spikes = plgen::integrate(neuron_pl::Model(), {0.0, 0.0}, 0, 10, options);
    REQUIRE(spikes);
    CHECK(spikes.final_state()[0] == about(2 - 2 * std::exp(10 * (ln2 + 0.25) - 10), eight_digits));
    CHECK(spikes.final_state()[1] == 10);

    // Cooling takes as long as heating.
    const auto room = plgen::integrate(thermostat_pl::Model(), {20.0}, 0,
                                       first_heating + 4 * heating + 1, options);
    REQUIRE(room);
    CHECK(room.final_state()[0] == about(10 + 12 * std::exp(-0.1), eight_digits));
  }
}

TEST_CASE("memory belongs to a run, and doses are landed on") {
  const dosing_pl::Model model;
  for (const plgen::Options& options : tight_runs()) {
    plgen::Stepper ahead(model, {0.0, 0.0}, 0, options);
    plgen::Stepper behind(model, {0.0, 0.0}, 0, options);
    REQUIRE(ahead.advance_to(30));
    const auto whole = plgen::integrate(model, {0.0, 0.0}, 0, 50, options);
    REQUIRE(behind.advance_to(13));
    REQUIRE(ahead.advance_to(50));
    CHECK(whole.final_state()[1] == about(in_blood(50, 12), eight_digits));
    CHECK(ahead.state()[1] == about(in_blood(50, 12), eight_digits));
    CHECK(behind.state()[1] == about(in_blood(13, 12), eight_digits));
    REQUIRE(whole.kinks().size() >= 4);
    CHECK(whole.kinks()[whole.kinks().size() - 1].time == about(48, 1e-14));
  }
}

TEST_CASE("each case of a sweep has a memory of its own") {
  const auto interval_of = [](plgen::Index number) { return 5.3 + static_cast<double>(number); };
  plgen::Index received = 0;
  plgen::sweep(
      dosing_pl::Model(), {0.0, 0.0}, 0, 50, {}, 20,
      [&](plgen::Index number, dosing_pl::Model& model, State& /*start*/) {
        model.parameters.interval = interval_of(number);
      },
      [&](plgen::Index number, const plgen::Outcome& outcome, plgen::Span<double> state) {
        CHECK(outcome);
        CHECK(state[1] == about(in_blood(50, interval_of(number))));
        ++received;
      });
  CHECK(received == 20);
}

TEST_CASE("a reset that never settles fails with its line, and a backward run is refused") {
  const auto restless = plgen::integrate(restless_pl::Model(), {0.0}, 0, 3);
  CHECK(restless.status() == Status::model_failure);
  CHECK(restless.outcome().time == about(1));
  CHECK(restless.outcome().location.line == 115);
  CHECK(plgen::integrate(ball_pl::Model(), {1.0, 0.0}, 0, -1).status() == Status::invalid_input);
}

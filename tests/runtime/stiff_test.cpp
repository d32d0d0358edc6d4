// Radau IIA, BDF and the stabilized method on stiff models, and how `auto` changes to them and
// back.
#include "deep_decay_pl.hpp"
#include "heated_plate_pl.hpp"
#include "kinked_plate_pl.hpp"
#include "methods/step_work.hpp"
#include "methods/stiff/radau_tableau.hpp"
#include "methods/stiff/work.hpp"
#include "stiff_spell_pl.hpp"
#include "support/runtime.hpp"

namespace {

using namespace plgen::detail;

constexpr int side = 40;
constexpr int cells = side * side;

template <class Model>
bool favours_bdf(const Model& model) {
  ModelSystem<Model> system(model);
  system.refresh();
  return StiffWork(system.sizes(), NewtonMatrix(system)).favours_bdf();
}

/// From a sine along the rows, which is zero in the first cell.
State heated_plate_at(double t, double conduction) {
  const double wave = 2 * pi / side;
  const double height = std::exp(-conduction * (2 - 2 * std::cos(wave)) * t);
  State x(cells + 1);
  for (int i = 0; i < cells; ++i) x[i] = std::min(t, 1.0) + height * std::sin(wave * (i % side));
  const double excess = std::clamp(t - 0.75, 0.0, 0.25);
  x[cells] = excess * excess / 2 + 0.25 * std::max(t - 1, 0.0);
  return x;
}

State kinked_plate_at(double t) {
  State x(cells);
  for (int i = 0; i < cells; ++i) x[i] = std::sin(t + i);
  return x;
}

/// Of the continuous output, all along a run from 0 whose states are of size 1.
template <class Exact>
double error_along(const plgen::Solution& solution, double end, Exact exact) {
  constexpr int samples = 300;
  double error = 0;
  for (int k = 1; k <= samples; ++k) {
    const State x = exact(end * k / samples);
    error = worse(error, scaled_error(solution.at(end * k / samples), x, State(x.size(), 1)));
  }
  return error;
}

}  // namespace

TEST_CASE("the Radau tableaux have their order, and differentiate polynomials") {
  for (const int stages : {5, 7}) {
    CAPTURE(stages);
    const RadauTableau& tableau = RadauTableau::of(stages);
    CHECK(tableau.nodes[stages - 1] == 1);
    for (int power = 1; power <= stages; ++power) {
      for (int i = 0; i < stages; ++i) {
        double slope = 0;
        for (int j = 0; j < stages; ++j)
          slope += tableau.derivative.at(j)[i] * std::pow(tableau.nodes[j], power);
        CHECK(std::fabs(slope - power * std::pow(tableau.nodes[i], power - 1)) < 1e-12);
      }
    }
    // The order is 2s - 1 if the nodes' polynomial is orthogonal to all of degree s - 2.
    State terms = {1};
    for (int j = 0; j < stages; ++j) {
      terms.insert(terms.begin(), 0);
      for (std::size_t k = 0; k + 1 < terms.size(); ++k)
        terms[k] -= tableau.nodes[j] * terms[k + 1];
    }
    for (int power = 0; power <= stages - 2; ++power) {
      double integral = 0;
      for (int k = 0; k <= stages; ++k) integral += terms[k] / (k + power + 1);
      CHECK(std::fabs(integral) < 1e-14);
    }
  }
}

TEST_CASE("a decay through 200 powers of ten keeps its digits in few steps, also between them") {
  const auto solution =
      plgen::integrate(deep_decay_pl::Model(), {1.0, 1.0}, 0, 170, adaptive(Method::stiff, 1e-8));
  REQUIRE(solution);
  // A polynomial follows no more than one power of ten at this tolerance.
  CHECK(solution.statistics().steps < 100);
  for (int k = 1; k <= 1700; ++k) {
    const double t = 0.1 * k;
    const State exact(2, std::exp(-t - t * t / 100));
    CHECK(scaled_error(solution.at(t), exact, exact) < 1e-6);
  }
}

TEST_CASE("BDF serves a grid of two dimensions, and Radau a chain") {
  CHECK(favours_bdf(heated_plate_pl::Model()));
  CHECK(favours_bdf(kinked_plate_pl::Model()));
  CHECK_FALSE(favours_bdf(diode_ladder_pl::Model(200)));
  CHECK_FALSE(favours_bdf(deep_decay_pl::Model()));
}

TEST_CASE("BDF stops at a kink and a jump, keeps its factors, and its output follows rtol") {
  const heated_plate_pl::Model model;
  const auto exact = [&](double t) { return heated_plate_at(t, model.parameters.conduction); };
  for (const double rtol : {1e-4, 1e-6, 1e-9}) {
    CAPTURE(rtol);
    const auto solution = plgen::integrate(model, exact(0), 0, 3, adaptive(Method::stiff, rtol));
    REQUIRE(solution);
    CHECK(error_along(solution, 3, exact) < 20 * rtol);
    REQUIRE(solution.kinks().size() == 2);
    CHECK(solution.kinks()[0].time == about(0.75, 20 * rtol));
    CHECK(solution.kinks()[1].time == about(1, 1e-15));
    if (rtol < 1e-5) CHECK(2 * solution.statistics().factorizations < solution.statistics().steps);
  }
}

TEST_CASE("BDF goes over a kink in each cell") {
  for (const double rtol : {1e-4, 1e-7}) {
    const auto solution = plgen::integrate(kinked_plate_pl::Model(), kinked_plate_at(0), 0, 4,
                                           adaptive(Method::stiff, rtol));
    REQUIRE(solution);
    CHECK(error_along(solution, 4, kinked_plate_at) < 20 * rtol);
  }
}

TEST_CASE("explicit steps outgrow the stability of order 5 on diffusion, with a kink and a jump") {
  const heated_plate_pl::Model model;
  const auto exact = [&](double t) { return heated_plate_at(t, model.parameters.conduction); };
  for (const double rtol : {1e-4, 1e-6, 1e-9}) {
    CAPTURE(rtol);
    const auto solution = plgen::integrate(model, exact(0), 0, 3, adaptive(Method::nonstiff, rtol));
    REQUIRE(solution);
    CHECK(error_along(solution, 3, exact) < 10 * rtol);
    REQUIRE(solution.kinks().size() == 2);
    CHECK(solution.kinks()[0].time == about(0.75, 10 * rtol));
    CHECK(solution.kinks()[1].time == about(1, 1e-15));
    const double by_order_5 = 6 * 3 * 8 * model.parameters.conduction / fifth_order_stability;
    CHECK(static_cast<double>(solution.statistics().evaluations) < by_order_5 / 3);
  }
}

TEST_CASE("explicit follows a stiff forcing between its steps too, over a kink in each cell") {
  for (const double rtol : {1e-3, 1e-6}) {
    CAPTURE(rtol);
    const auto solution = plgen::integrate(kinked_plate_pl::Model(), kinked_plate_at(0), 0, 0.1,
                                           adaptive(Method::nonstiff, rtol));
    REQUIRE(solution);
    CHECK(error_along(solution, 0.1, kinked_plate_at) < 10 * rtol);
  }
}

TEST_CASE("auto factors a grid only where that pays") {
  heated_plate_pl::Model model;
  for (const double conduction : {10.0, 1e5}) {
    CAPTURE(conduction);
    model.parameters.conduction = conduction;
    const auto exact = [&](double t) { return heated_plate_at(t, conduction); };
    const auto solution = plgen::integrate(model, exact(0), 0, 3);
    REQUIRE(solution);
    CHECK(error_along(solution, 3, exact) < 1e-4);
    // Both are held back by stability: to 70 explicit steps, and to 700,000.
    CHECK((solution.statistics().factorizations > 0) == (conduction > 10));
    CHECK(solution.statistics().steps < 2000);
  }
}

TEST_CASE("auto is stiff for a stiff spell, and not for long after it") {
  const auto run_to = [](double end) {
    const auto solution = plgen::integrate(stiff_spell_pl::Model(), {1.0}, 0, end);
    REQUIRE(solution);
    CHECK(error_along(solution, end, [](double t) { return State{std::cos(t)}; }) < 1e-5);
    return solution.statistics();
  };
  CHECK(run_to(10).factorizations == 0);
  CHECK(run_to(20).steps < 500);
  run_to(2000);
  const stiff_spell_pl::Model model;
  plgen::Stepper stepper(model, {1.0}, 0);
  while (stepper.time() < 1000) REQUIRE(stepper.step_towards(2000));
  const plgen::Index halfway = stepper.statistics().factorizations;
  REQUIRE(stepper.advance_to(2000));
  CHECK(stepper.statistics().factorizations == halfway);
}

// The method of order 8 and the stabilized one, the choice among the explicit schemes, and what
// spares them a search.
#include <numeric>

#include "control/order_choice.hpp"
#include "heated_plate_pl.hpp"
#include "methods/runge_kutta/eighth_order_tableau.hpp"
#include "methods/runge_kutta/power_method.hpp"
#include "methods/runge_kutta/stabilized_formulas.hpp"
#include "methods/schemes.hpp"
#include "settling_pl.hpp"
#include "shifts_pl.hpp"
#include "stones_pl.hpp"
#include "support/runtime.hpp"

namespace {

using namespace plgen::detail;
using plgen::Index;

/// A rooted tree, with its elementary weight at each stage (Butcher).
struct Tree {
  int order;
  double density;
  State weights;
};

template <class Weights>
double dot(const Weights& a, const State& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Gives `root` further children from the `first` of `known` on, until it has this order.
template <class Rows>
void grow(const Rows& rows, const std::vector<Tree>& known, std::size_t first, const Tree& root,
          int order, std::vector<Tree>& found) {
  if (root.order == order) return found.push_back({order, order * root.density, root.weights});
  for (std::size_t k = first; k < known.size() && root.order + known[k].order <= order; ++k) {
    Tree next{root.order + known[k].order, root.density * known[k].density, root.weights};
    for (std::size_t s = 0; s < rows.size(); ++s)
      next.weights.at(s) *= dot(rows.at(s), known[k].weights);
    grow(rows, known, k, next, order, found);
  }
}

template <class Rows>
std::vector<Tree> trees_up_to(int highest, const Rows& rows) {
  const Tree root{1, 1, State(rows.size(), 1)};
  std::vector<Tree> trees;
  for (int order = 1; order <= highest; ++order) {
    std::vector<Tree> found;
    grow(rows, trees, 0, root, order, found);
    trees.insert(trees.end(), found.begin(), found.end());
  }
  return trees;
}

/// The Butcher tableau that its recurrence amounts to. The last row is the step.
std::vector<State> tableau_of(const stabilized::Formula& formula) {
  const std::size_t count = formula.recurring_stages();
  std::vector<State> rows(formula.stages + 1, State(formula.stages + 1));
  State advance = rows[0];
  for (std::size_t j = 0; j < count; ++j) {
    for (double& weight : advance) weight *= formula.kappa.at(j);
    advance[j] += formula.mu.at(j);
    for (std::size_t s = 0; s <= j; ++s) rows[j + 1][s] = rows[j][s] + advance[s];
  }
  for (std::size_t k = 1; k <= stabilized::finishing_stages; ++k) {
    rows[count + k] = rows[count];
    for (std::size_t s = 0; s < k; ++s)
      rows[count + k][count + s] =
          count + k < formula.stages ? formula.a.at(k * (k - 1) / 2 + s) : formula.b.at(s);
  }
  return rows;
}

/// A stone that passes x = 1 at t = 0 with speed 1.
State stone_at(double t) {
  const double phase = t - (pi + 2) * std::floor(t / (pi + 2));
  const double side = std::fmod(std::floor(t / (pi + 2)), 2.0) == 0 ? 1 : -1;
  if (phase > pi) return {side * (1 + pi - phase), -side};
  return {side * (1 + std::sin(phase)), side * std::cos(phase)};
}

/// The orders of the local errors of a scheme: on the stone's arc, and of its output where a kink
/// cuts the step.
template <class Make>
std::pair<double, double> local_orders(Make make_scheme, double largest) {
  const stones_pl::Model model(2);
  ModelLoops<stones_pl::Model> loops(model);
  System& system = loops.system();
  system.refresh();
  Tolerances tolerances(system, adaptive(Method::nonstiff, 1));
  Context context(loops, tolerances, false);
  const auto scheme = make_scheme(context);
  EventStage stage(system, tolerances, {}, false);
  Point from;
  from.resize(system.sizes());
  Candidate step;
  step.resize(system.sizes());
  const auto propose = [&](double t, double h) {
    from.t = t;
    std::copy_n(stone_at(t).begin(), 2, from.x.begin());
    system.evaluate(from);
    scheme->propose({&from, h, t + h, Accuracy::fixed_step, KinkTreatment::stop}, step);
    REQUIRE(step.status == Status::ok);
  };
  const auto error_at = [](double t, const double* x) {
    return scaled_error({x[0], x[1]}, stone_at(t), {1, 1});
  };

  const double on_arc = fitted_order(largest, 4, [&](double h) {
    propose(0.5, h);
    return error_at(0.5 + h, step.end.x.data());
  });
  const double at_kink = fitted_order(largest, 4, [&](double h) {
    propose(pi - 0.6 * h, h);
    Events events;
    stage.cut(step, events);
    REQUIRE(events.stopped_at_kink);
    CHECK(step.end.t == about(pi, 1e-5));
    // Up to the kink the stone is on its arc.
    return scaled_error({step.end.x[0], step.end.x[1]},
                        {1 + std::sin(step.end.t), std::cos(step.end.t)}, {1, 1});
  });
  return {on_arc, at_kink};
}

}  // namespace

TEST_CASE("the tableau of order 8 meets its order conditions") {
  const std::vector<Tree> trees = trees_up_to(8, eighth_order::rows);
  REQUIRE(trees.size() == 200);
  const auto& step = eighth_order::rows[eighth_order::end_stage];
  for (std::size_t s = 0; s < eighth_order::stages; ++s)
    CHECK(std::fabs(dot(eighth_order::rows.at(s), trees[0].weights) - eighth_order::nodes.at(s)) <
          1e-14);
  for (const Tree& tree : trees) {
    CAPTURE(tree.order);
    const double whole = dot(step, tree.weights);
    CHECK(std::fabs(whole - 1 / tree.density) < 1e-14);
    if (tree.order <= 5) CHECK(std::fabs(dot(eighth_order::estimates[0], tree.weights)) < 1e-14);
    if (tree.order <= 3)
      CHECK(std::fabs(dot(eighth_order::estimates[1], tree.weights) - whole) < 1e-14);
  }
}

TEST_CASE("a step of order 8 keeps its order up to a kink, and its output has order 7") {
  const auto [on_arc, at_kink] = local_orders(make_eighth_order_scheme, 1);
  CHECK(on_arc > 8.8);
  CHECK(at_kink > 7.7);
}

TEST_CASE("each stabilized formula has order 4, an estimate of order 3, and its stability") {
  for (const stabilized::Formula& formula : stabilized::formulas) {
    CAPTURE(formula.stages);
    const std::vector<State> rows = tableau_of(formula);
    const std::vector<Tree> trees = trees_up_to(4, rows);
    REQUIRE(trees.size() == 8);
    for (std::size_t s = 0; s < formula.stages; ++s) {
      CHECK(std::fabs(dot(rows[s], trees[0].weights) - formula.nodes.at(s)) < 1e-14);
      CHECK((formula.nodes.at(s) >= 0 && formula.nodes.at(s) <= 1));
    }
    State embedded(rows.size());
    embedded.front() = stabilized::embedded_start;
    embedded.back() = stabilized::embedded_end;
    std::copy(formula.embedded.begin(), formula.embedded.end(),
              &embedded[formula.recurring_stages()]);
    double seen_at_order_4 = 0;
    for (const Tree& tree : trees) {
      CHECK(std::fabs(dot(rows.back(), tree.weights) - 1 / tree.density) < 1e-13);
      const double estimate = std::fabs(dot(embedded, tree.weights) - 1 / tree.density);
      if (tree.order < 4) CHECK(estimate < 1e-13);
      seen_at_order_4 = worse(seen_at_order_4, estimate);
    }
    CHECK(seen_at_order_4 > 1e-3);

    double growth = 0;
    for (int k = 0; k <= 2000; ++k) {
      const double z = -1 - (formula.length - 1) * k / 2000;
      State stages(rows.size());
      for (std::size_t s = 0; s < rows.size(); ++s) stages[s] = 1 + z * dot(rows[s], stages);
      growth = worse(growth, std::fabs(stages.back()));
    }
    CHECK(growth < 0.86);
  }
}

TEST_CASE("a stabilized step keeps its order up to a kink, and its output has order 3") {
  const auto [on_arc, at_kink] = local_orders(make_stabilized_scheme, 0.2);
  CHECK(on_arc > 4.8);
  CHECK(at_kink > 3.8);
}

TEST_CASE("the power method finds the spectral radius of diffusion, from below") {
  const heated_plate_pl::Model model;
  ModelLoops<heated_plate_pl::Model> loops(model);
  System& system = loops.system();
  system.refresh();
  Point at;
  at.resize(system.sizes());
  std::fill(at.x.begin(), at.x.end(), 0.5);
  system.evaluate(at);
  plgen::Options options;
  options.atol = {1e-3};
  Tolerances tolerances(system, options);
  tolerances.observe(at);
  PowerMethod power_method(Context(loops, tolerances, false));
  State scratch(2 * static_cast<std::size_t>(at.x.size()));
  power_method.measure(at, scratch.data());
  const double radius = 8 * model.parameters.conduction;
  CHECK(power_method.radius() > radius / 1.15);
  CHECK(power_method.radius() <= radius);
}

TEST_CASE("order 8 takes over at a tight tolerance, with its kinks and its output") {
  const auto solution = plgen::integrate(stones_pl::Model(2), stone_at(0.5), 0.5, 200,
                                         adaptive(Method::nonstiff, 1e-12));
  REQUIRE(solution);
  // Order 5 takes 12,000.
  CHECK(solution.statistics().steps < 2500);
  CHECK(solution.kinks().size() == 77);
  for (int k = 1; k < 600; ++k)
    CHECK(scaled_error(solution.at(0.5 + k / 3.1), stone_at(0.5 + k / 3.1), {1, 1}) < 1e-8);
}

TEST_CASE("order 8 keeps its output near a state of rest, where steps outgrow their stability") {
  // Nothing of the decay shows in the ends of such steps.
  for (const double rtol : {1e-6, 1e-8, 1e-10}) {
    const auto solution =
        plgen::integrate(settling_pl::Model(1), {2.0}, 0, 3000, adaptive(Method::nonstiff, rtol));
    REQUIRE(solution);
    double error = 0;
    for (int k = 0; k < 30'000; ++k)
      error = worse(error, std::fabs(solution.at(0.1 * k)[0] - (1 + std::exp(-0.1 * k))));
    CHECK(error < 20 * rtol);
  }
}

TEST_CASE("a series is preferred unless its products cost too much") {
  const lorenz_pl::Model model;
  ModelSystem<lorenz_pl::Model> system(model);
  system.refresh();
  CHECK(OrderChoice(system, adaptive(Method::nonstiff)).prefers_series());
  Sizes& sizes = system.kernel().sizes;
  sizes.evaluation_work = sizes.series_term_work = sizes.series_pair_work = 1000;
  CHECK(OrderChoice(system, adaptive(Method::nonstiff)).prefers_eighth_order());
  CHECK(OrderChoice(system, fixed(Method::nonstiff, 0.1)).prefers_series());
}

TEST_CASE("samples do not clear a switch that dips to zero between them") {
  const SwitchSamples fifth = {{{0.3}, {0.8}}};
  const SwitchSamples eighth = {{{1.0 / 3}, {0.65}}};
  for (const SwitchSamples& samples : {fifth, eighth}) {
    for (const double power : {1.0, 2.0, 4.0}) {
      for (int k = 0; k <= 100; ++k) {
        const auto z = [&](double tau) { return std::pow(std::fabs(tau - k / 100.0), power); };
        CHECK(std::min(z(0), z(1)) <
              room_needed(samples, z(0), z(samples[0].at), z(samples[1].at), z(1)) + 1e-15);
      }
    }
  }
}

TEST_CASE("a jump whose switch is a line in time is landed on without a search") {
  for (const Method method : all_methods) {
    CAPTURE(method);
    for (const bool backwards : {false, true}) {
      const auto solution = plgen::integrate(shifts_pl::Model(1), {1.0}, backwards ? 20.5 : 0.5,
                                             backwards ? 0.5 : 20.5, adaptive(method, 1e-8));
      REQUIRE(solution);
      CHECK(solution.at(backwards ? 0.5 : 20.5)[0] == about(std::exp(backwards ? 20 : -20), 1e-3));
      Index landed = 0;
      for (const plgen::Kink& jump : solution.kinks())
        landed += jump.time == about(std::round(jump.time), 1e-15) ? 1 : 0;
      CHECK(landed == solution.kinks().size());
      CHECK(landed >= 20);
    }
  }
  const auto solution =
      plgen::integrate(shifts_pl::Model(1), {1.0}, 0.5, 200.5, adaptive(Method::nonstiff, 0.1));
  // A step of 6 evaluations, the look ahead, and the change of sides. A search would add 7.
  CHECK(solution.statistics().evaluations < 13 * 200);
}

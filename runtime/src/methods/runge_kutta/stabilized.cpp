// The stabilized explicit method as a scheme; stabilized_formulas.hpp has its formulas. Each step
// takes the one with the fewest stages that is stable for h times the spectral radius. Its error is
// its difference from a solution of order 3, and its continuous output is the Hermite cubic.
//
// It serves diffusion, whose models are large, so it is compiled once.
#include <algorithm>
#include <cmath>

#include "base/clones.hpp"
#include "base/lines.hpp"
#include "methods/runge_kutta/power_method.hpp"
#include "methods/runge_kutta/stabilized_formulas.hpp"
#include "methods/schemes.hpp"
#include "methods/step_work.hpp"

namespace plgen::detail {
namespace {

using stabilized::finishing_stages;
using stabilized::Formula;
using stabilized::formulas;
using FinishingRates = std::array<const double*, finishing_stages>;

// The power method lacks up to a tenth, and the radius may grow until it is measured again.
constexpr double radius_margin = 1.15;
// A measurement takes an evaluation or two, which is a few percent of so many steps.
constexpr int steps_between_measurements = 8;
// A size that was made to fit a formula must still do so once the time has rounded it.
constexpr double snug_fit = 0.999;

PLGEN_CLONED void begin_recurrence(double weight, const Point& from, double* __restrict d,
                                   double* __restrict g) {
  const double* x = from.x.data();
  const double* f = from.f.data();
  for (Index i = 0; i < from.x.size(); ++i) {
    d[i] = weight * f[i];
    g[i] = x[i] + d[i];
  }
}

PLGEN_CLONED void recur(double kappa, double weight, const double* f, Index n, double* __restrict d,
                        double* __restrict g) {
  for (Index i = 0; i < n; ++i) {
    d[i] = kappa * d[i] + weight * f[i];
    g[i] += d[i];
  }
}

template <std::size_t Count>
[[gnu::always_inline]] inline double weighted_sum(const double* weights,
                                                  const FinishingRates& rates, Index i) {
  double sum = weights[0] * rates[0][i];
  for (std::size_t k = 1; k < Count; ++k) sum += weights[k] * rates[k][i];
  return sum;
}

template <std::size_t Count>
[[gnu::always_inline]] inline void add_rates(const double* g, double h, const double* weights,
                                             const FinishingRates& rates, Index n,
                                             double* __restrict x) {
  PLGEN_INDEPENDENT
  for (Index i = 0; i < n; ++i) x[i] = g[i] + h * weighted_sum<Count>(weights, rates, i);
}

/// Forms the point that follows so many rates of the finish.
PLGEN_CLONED void form_finishing_stage(std::size_t count, const Formula& formula,
                                       const FinishingRates& rates, const double* g, double h,
                                       Index n, double* x) {
  if (count == 1) add_rates<1>(g, h, formula.a.data(), rates, n, x);
  if (count == 2) add_rates<2>(g, h, &formula.a[1], rates, n, x);
  if (count == 3) add_rates<3>(g, h, &formula.a[3], rates, n, x);
  if (count == 4) add_rates<4>(g, h, formula.b.data(), rates, n, x);
}

PLGEN_CLONED void find_embedded_errors(const Formula& formula, const FinishingRates& rates,
                                       const Segment& step, double* __restrict errors) {
  const auto& [from, h, to] = step;
  const Index n = from.x.size();
  PLGEN_INDEPENDENT
  for (Index i = 0; i < n; ++i) {
    const double slope = stabilized::embedded_start * from.f[i] +
                         weighted_sum<finishing_stages>(formula.embedded.data(), rates, i) +
                         stabilized::embedded_end * to.f[i];
    errors[i] = std::fabs(to.x[i] - from.x[i] - h * slope);
  }
}

/// The longest formula whose rounding, as the estimate sees it, stays within the tolerance.
const Formula* longest_formula_for(double rtol) {
  const Formula* longest = formulas.data();
  for (const Formula& formula : formulas) {
    const double rounding = epsilon * formula.magnification * formula.length;
    if (rounding * std::fabs(stabilized::embedded_end) <= rtol) longest = &formula;
  }
  return longest;
}

class StabilizedScheme final : public Scheme {
 public:
  explicit StabilizedScheme(const Context& context)
      : system_(context.system),
        tolerances_(context.tolerances),
        n_(system_.sizes().states),
        stride_(in_whole_lines(n_)),
        storage_((2 + Index{finishing_stages}) * stride_),
        power_method_(context),
        longest_(longest_formula_for(tolerances_.rtol())) {
    for (std::size_t k = 0; k < rates_.size(); ++k) rates_[k] = rate(k);
  }

  void accept(const Candidate& /*step*/) override {
    is_retry_ = false;
    --steps_to_measurement_;
  }
  void restart() override {
    is_retry_ = false;
    steps_to_measurement_ = 0;
  }

  double estimate(Candidate& /*step*/) override { return error_ratio_; }
  void interpolate(const Candidate& step, Interpolant& result) override {
    interpolate_cubic(step.segment(), nullptr, result);
  }
  void list_crossings(Candidate& step) override {
    find_crossings(step.start().z.data(), step.end.z.data(), system_.sizes().kinks, step.crossings);
  }
  bool enclose(const Candidate& step, Range* x) const override {
    enclose_cubic(step.segment(), x);
    return true;
  }
  /// Its steps may be as long as accuracy allows, but stability then sets their stages.
  bool is_held_by_stability(const Candidate& step) const override {
    return std::fabs(step.h) * spectral_radius() > near_stability_limit * fifth_order_stability;
  }

  double adjust_size(const Candidate& /*step*/, double size) override {
    const double reach = reach_of(size);
    const Formula* fitting = formula_for(reach);
    if (reach > fitting->length) return size * snug_fit * fitting->length / reach;
    if (fitting == formulas.data()) return size;
    const Formula& shorter = fitting[-1];
    const bool is_cheaper = static_cast<double>(shorter.stages) * reach <
                            static_cast<double>(fitting->stages) * shorter.length;
    return is_cheaper ? size * snug_fit * shorter.length / reach : size;
  }

  double work() const override {
    return stabilized_work(system_.sizes(), static_cast<double>(evaluations_));
  }
  double spectral_radius() const override { return power_method_.radius(); }
  int error_order() const override { return 4; }
  bool evaluates_for_output() const override { return false; }
  bool has_rough_output() const override { return true; }
  Capacity capacity() const override {
    return {2, 0, crossings_for_a_kink * system_.sizes().kinks};
  }

 private:
  double* rate(std::size_t k) { return storage_.data() + (2 + static_cast<Index>(k)) * stride_; }
  double reach_of(double h) const { return radius_margin * std::fabs(h) * spectral_radius(); }
  const Formula* formula_for(double reach) const {
    return std::find_if(formulas.data(), longest_,
                        [&](const Formula& formula) { return formula.length >= reach; });
  }

  Status advance(Candidate& step) override {
    const Index evaluated = system_.statistics.evaluations;
    // The step may have failed for a radius that was too small.
    if (is_retry_) power_method_.widen();
    if (std::exchange(is_retry_, true) || steps_to_measurement_ <= 0) {
      power_method_.measure(step.start(), storage_.data());
      steps_to_measurement_ = steps_between_measurements;
    }
    const Formula& formula = *formula_for(reach_of(step.h));
    take_stages(formula, step);
    evaluations_ = system_.statistics.evaluations - evaluated;
    find_embedded_errors(formula, rates_, step.segment(), step.errors.data());
    error_ratio_ = tolerances_.error_ratio(step.start(), step.end, step.errors.data());
    return std::isfinite(error_ratio_) ? Status::ok : Status::not_finite;
  }

  void take_stages(const Formula& formula, Candidate& step) {
    const Point& from = step.start();
    const double h = step.h;
    const double* signs = step.request.treatment == KinkTreatment::stop ? from.z.data() : nullptr;
    const auto evaluate = [&](std::size_t stage, const double* x, double* f) {
      system_.rate(from.t + formula.nodes[stage] * h, x, signs, f);
    };
    double* g = storage_.data();
    double* d = g + stride_;
    const std::size_t count = formula.recurring_stages();
    begin_recurrence(formula.mu[0] * h, from, d, g);
    for (std::size_t j = 1; j < count; ++j) {
      evaluate(j, g, rate(0));
      recur(formula.kappa[j], formula.mu[j] * h, rate(0), n_, d, g);
    }
    evaluate(count, g, rate(0));
    for (std::size_t k = 1; k < finishing_stages; ++k) {
      form_finishing_stage(k, formula, rates_, g, h, n_, d);
      evaluate(count + k, d, rate(k));
    }
    form_finishing_stage(finishing_stages, formula, rates_, g, h, n_, step.end.x.data());
    system_.evaluate_on(step.end, signs);
  }

  System& system_;
  const Tolerances& tolerances_;
  Index n_, stride_;
  Vector<double> storage_;
  FinishingRates rates_{};
  PowerMethod power_method_;
  const Formula* longest_;
  int steps_to_measurement_ = 0;
  bool is_retry_ = false;
  // Of the last attempt.
  Index evaluations_ = 0;
  double error_ratio_ = 0;
};

}  // namespace

std::unique_ptr<Scheme> make_stabilized_scheme(Context& context) {
  return std::make_unique<StabilizedScheme>(context);
}

}  // namespace plgen::detail

#include "guards/kink_guard.hpp"

#include <cmath>

#include "base/clones.hpp"
#include "guards/defect.hpp"
#include "plgen/detail/base/number.hpp"

namespace plgen::detail {
namespace {

// A step that crosses more is among dense kinks, which its error estimate sees.
constexpr Index most_crossings = 8;
// A step that crosses its first kink within this part starts on it.
constexpr double at_start = 1e-6;
// An error may be this multiple of the tolerance at the smaller end, as for a state that falls.
constexpr double steep_rise = 30;

/// The kinks whose crossing the ends do show are left to the scheme.
PLGEN_CLONED void measure_returns(const double* z0, const double* z1, const double* z, Index count,
                                  double* __restrict margins) {
  for (Index k = 0; k < count; ++k) {
    const double inside = std::copysign(1.0, z0[k] + z1[k]) * z[k];
    margins[k] = z0[k] * z1[k] < 0 ? 1.0 : inside;
  }
}

/// What a step may have passed over unseen.
struct Doubts {
  bool returns = false;  ///< A kink that crosses and comes back.
  bool gaps = false;     ///< What lies between the kinks that it is known to cross.
};

Doubts doubts_about(const Candidate& step, Index kinks) {
  const Request& request = step.request;
  const bool has_held =
      request.treatment == KinkTreatment::stop || request.treatment == KinkTreatment::correct;
  if (has_held || (kinks > many_kinks && request.expects_crossing)) return {};
  const Index crossings = step.crossings.size();
  // Even an exact sum over a narrow pulse loses its digits to the long ramps that cancel in it.
  if (step.scheme->follows_switches()) return {false, crossings > 1 && crossings <= most_crossings};
  // Dense kinks, or the limit of stability, keep a step short beside the turn of a switch.
  const bool is_short =
      (request.expects_crossing && crossings > 0) || step.scheme->stiffness() >= stiff_enough;
  return {!is_short, crossings > 0 && crossings <= most_crossings};
}

}  // namespace

KinkGuard::KinkGuard(const Context& context)
    : system_(context.system),
      tolerances_(context.tolerances),
      count_(system_.sizes().kinks),
      gaps_(context) {
  if (context.allocate_ahead) locator_.emplace(system_.sizes());
}

std::optional<double> KinkGuard::search(Candidate& step) {
  const Doubts doubts = doubts_about(step, count_);
  std::optional<double> part = doubts.returns ? find_return(step) : std::nullopt;
  if (!part && doubts.gaps) part = find_swamped_start(step);
  if (!part && doubts.gaps) part = gaps_.find_miss(step);
  return part;
}

// The continuous output spreads a step's error over all of it, also over the part before the first
// kink, where a state may be far smaller than at the end that it was judged by.
std::optional<double> KinkGuard::find_swamped_start(const Candidate& step) const {
  double first = 1;
  for (const Crossing& crossing : step.crossings) first = smaller(first, crossing.at);
  if (first < at_start || first * std::fabs(step.h) < 2 * time_resolution(step.start().t))
    return std::nullopt;
  const double relative_error = larger(step.error_ratio * tolerances_.rtol(), epsilon);
  for (Index i = 0; i < step.end.x.size(); ++i) {
    const double start = std::fabs(step.start().x[i]);
    if (tolerances_.keeps_sign()[i] != 0 && tolerances_.peaks()[i] > 0 &&
        relative_error * std::fabs(step.end.x[i]) > steep_rise * tolerances_.allowed(i, start))
      return first;
  }
  return std::nullopt;
}

void KinkGuard::measure(const Point& point, double* margins) const {
  measure_returns(step_->start().z.data(), step_->end.z.data(), point.z.data(), count_, margins);
}

std::optional<double> KinkGuard::find_return(Candidate& step) {
  if (!locator_) locator_.emplace(system_.sizes());
  step_ = &step;
  const std::optional<double> tau =
      locator_->find_outside(*this, step.segment(), step.interpolant());
  const bool matters =
      tau && *tau < 1 &&
      has_defect(step, *tau, locator_->point(), std::fabs(step.h), tolerances_, step.errors.data());
  return matters ? tau : std::nullopt;
}

}  // namespace plgen::detail

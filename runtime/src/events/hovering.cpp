#include "events/hovering.hpp"

#include <algorithm>
#include <cmath>

namespace plgen::detail {
namespace {

// A side hardly matters if holding it over a whole step costs this part of the tolerance. Were it a
// true jump, the trajectory would take several steps to cross the slack, so it cannot crawl.
constexpr double seamless_error = 0.1;

}  // namespace

Hovering::Hovering(System& system, const Tolerances& tolerances, bool allocate_ahead)
    : system_(system),
      tolerances_(tolerances),
      slack_(system.sizes().jumps),
      errors_(system.sizes().states),
      seamless_crossings_(slack_.size()) {
  if (allocate_ahead) noise_.emplace(system.sizes());
}

bool Hovering::is_seamless(const Candidate& step, double size) {
  const Point& after = step.after_event;
  for (Index i = 0; i < errors_.size(); ++i)
    errors_[i] =
        std::fabs(after.x[i] - step.end.x[i]) + size * std::fabs(after.f[i] - step.end.f[i]);
  return tolerances_.error_ratio(step.start(), step.end, errors_.data()) < seamless_error;
}

void Hovering::count_crossing(Index jump, bool is_seamless) {
  int& count = seamless_crossings_[jump];
  count = is_seamless ? std::min(count + 1, least_crossings) : 0;
  slack_[jump] = 0;
  is_any_allowed_ = is_any_allowed_ || is_allowed(jump);
}

}  // namespace plgen::detail

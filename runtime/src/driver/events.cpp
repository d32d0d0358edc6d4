#include "driver/events.hpp"

#include <cmath>
#include <utility>

namespace plgen::detail {

namespace {

bool any_negative(const Vector<double>& margins, Index count) {
  bool any = false;
  for (Index k = 0; k < count; ++k) any |= margins[k] < 0;
  return any;
}

}  // namespace

EventFinder::EventFinder(const Sizes& sizes) {
  const Index most = larger(sizes.kinks, sizes.jumps);
  for (Sample* sample : {&before_, &after_, &trial_}) {
    sample->point.resize(sizes);
    sample->margins.resize(most);
  }
  for (Vector<double>& margins : recent_) margins.resize(most);
}

bool EventFinder::take(Sides& sides, const Segment& segment, const Interpolant& interpolant,
                       double tau, Sample& sample) {
  if (tau == 1) {
    sample.point = segment.to;
  } else {
    sample.point.t = segment.from.t + tau * (segment.to.t - segment.from.t);
    interpolant.evaluate(segment, tau, sample.point.x.data());
    sides.evaluate(sample.point);
  }
  sides.measure(sample.point, sample.margins.data());
  return any_negative(sample.margins, sides.count());
}

// Samples the quarters of the step, and then the lowest point of each parabola through three
// samples that comes near zero.
std::optional<double> EventFinder::bracket(Sides& sides, const Segment& segment,
                                           const Interpolant& interpolant) {
  constexpr int parts = 4;
  auto& [first, middle, last] = recent_;
  const Index count = sides.count();
  last = before_.margins;
  for (int i = 1; i <= parts; ++i) {
    const double tau = static_cast<double>(i) / parts;
    const bool has_left = take(sides, segment, interpolant, tau, after_);
    std::swap(first, middle);
    std::swap(middle, last);
    last = after_.margins;
    for (Index k = 0; k < count && i >= 2; ++k) {
      const double slope = 0.5 * (last[k] - first[k]);
      const double bend = last[k] - 2 * middle[k] + first[k];
      if (!(middle[k] < bend && std::fabs(slope) < bend &&
            middle[k] - 0.5 * slope * slope / bend < 0.25 * bend))
        continue;
      const double lowest = tau - (1 + slope / bend) / parts;
      if (!take(sides, segment, interpolant, lowest, trial_)) continue;
      std::swap(trial_, after_);
      return lowest;
    }
    if (has_left) return tau;
  }
  return std::nullopt;
}

// The Illinois method on whichever switch seems to leave first, with bisection where that is slow.
std::optional<double> EventFinder::find(Sides& sides, const Segment& segment,
                                        const Interpolant& interpolant, double resolution) {
  sides.measure(segment.from, before_.margins.data());
  const std::optional<double> found = bracket(sides, segment, interpolant);
  if (!found) return std::nullopt;
  const double time_digit =
      epsilon * larger(std::fabs(segment.from.t), std::fabs(segment.to.t)) / std::fabs(segment.h);
  const double narrow = larger(resolution, 2 * time_digit);
  double low = 0;
  double high = *found;
  double weight = 1;  // Of the low end against the high one.
  double width_to_beat = infinity;
  int last_side = 0;
  for (int round = 0; high - low > 2 * narrow; ++round) {
    double part = 1;
    for (Index k = 0, count = sides.count(); k < count; ++k) {
      const double inside = weight * larger(before_.margins[k], 0.0);
      const double outside = after_.margins[k];
      if (outside < 0) part = smaller(part, inside / (inside - outside));
    }
    if (round % 4 == 3) {
      if (high - low > width_to_beat) part = 0.5;
      width_to_beat = 0.25 * (high - low);
    }
    const double tau = smaller(larger(low + part * (high - low), low + narrow), high - narrow);
    const int side = take(sides, segment, interpolant, tau, trial_) ? 1 : -1;
    (side > 0 ? high : low) = tau;
    std::swap(trial_, side > 0 ? after_ : before_);
    weight = side != last_side ? 1.0 : side > 0 ? 0.5 * weight : 2 * weight;
    last_side = side;
  }
  return high;
}

}  // namespace plgen::detail

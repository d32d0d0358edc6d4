#include "driver/events.hpp"

#include <cmath>
#include <utility>

namespace plgen::detail {

EventFinder::EventFinder(const Sizes& sizes) {
  for (Point* point : {&before_, &after_, &trial_}) point->resize(sizes);
  for (Vector<double>& margins : margins_) margins.resize(larger(sizes.kinks, sizes.jumps));
}

bool EventFinder::has_left(const Sides& sides, const Point& point) {
  for (Index k = 0; k < sides.count(); ++k) {
    if (sides.margin(point, k) < 0) return true;
  }
  return false;
}

void EventFinder::sample(Sides& sides, const Segment& segment, const Interpolant& interpolant, double tau, Point& point) const {
  point.t = segment.from.t + tau * (segment.to.t - segment.from.t);
  interpolant.evaluate(segment, tau, point.x.data());
  sides.evaluate(point);
}

// Samples the quarters of the step, and then the lowest point of each parabola through three samples
// that comes near zero.
std::optional<double> EventFinder::bracket(Sides& sides, const Segment& segment, const Interpolant& interpolant, bool look_inside) {
  const std::size_t last = margins_.size() - 1;
  const double spacing = 1 / static_cast<double>(last);
  for (std::size_t i = 0; i <= last && look_inside; ++i) {
    const double tau = static_cast<double>(i) * spacing;
    const bool inside = i > 0 && i < last;
    if (inside) sample(sides, segment, interpolant, tau, after_);
    if (inside && has_left(sides, after_)) return tau;
    for (Index k = 0; k < sides.count(); ++k) margins_[i][k] = sides.margin(inside ? after_ : i == 0 ? segment.from : segment.to, k);
    for (Index k = 0; k < sides.count() && i >= 2; ++k) {
      const double slope = 0.5 * (margins_[i][k] - margins_[i - 2][k]);
      const double bend = margins_[i][k] - 2 * margins_[i - 1][k] + margins_[i - 2][k];
      if (!(std::fabs(slope) < bend && margins_[i - 1][k] - 0.5 * slope * slope / bend < 0.25 * bend)) continue;
      const double lowest = tau - spacing * (1 + slope / bend);
      sample(sides, segment, interpolant, lowest, trial_);
      if (!has_left(sides, trial_)) continue;
      std::swap(trial_, after_);
      return lowest;
    }
  }
  if (!has_left(sides, segment.to)) return std::nullopt;
  after_ = segment.to;
  return 1.0;
}

// The Illinois method on whichever switch seems to leave first, with bisection where that is slow.
std::optional<double> EventFinder::find(Sides& sides, const Segment& segment, const Interpolant& interpolant,
                                        double resolution, bool look_inside) {
  const std::optional<double> found = bracket(sides, segment, interpolant, look_inside);
  if (!found) return std::nullopt;
  const double time_digit = epsilon * larger(std::fabs(segment.from.t), std::fabs(segment.to.t)) / std::fabs(segment.h);
  const double narrow = larger(resolution, 2 * time_digit);
  before_ = segment.from;
  double low = 0;
  double high = *found;
  double weight = 1;  // Of the low end against the high one.
  double width_to_beat = infinity;
  int last_side = 0;
  for (int round = 0; high - low > 2 * narrow; ++round) {
    double part = 1;
    for (Index k = 0; k < sides.count(); ++k) {
      const double inside = weight * larger(sides.margin(before_, k), 0.0);
      const double outside = sides.margin(after_, k);
      if (outside < 0) part = smaller(part, inside / (inside - outside));
    }
    if (round % 4 == 3) {
      if (high - low > width_to_beat) part = 0.5;
      width_to_beat = 0.25 * (high - low);
    }
    const double tau = smaller(larger(low + part * (high - low), low + narrow), high - narrow);
    sample(sides, segment, interpolant, tau, trial_);
    const int side = has_left(sides, trial_) ? 1 : -1;
    (side > 0 ? high : low) = tau;
    std::swap(trial_, side > 0 ? after_ : before_);
    weight = side != last_side ? 1.0 : side > 0 ? 0.5 * weight : 2 * weight;
    last_side = side;
  }
  return high;
}

}  // namespace plgen::detail

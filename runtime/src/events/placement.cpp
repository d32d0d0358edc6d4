#include "events/placement.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace plgen::detail {
namespace {

constexpr double last_digits = 8 * epsilon;
// To put a switch on zero from this part of what the tolerances allow makes no error to speak of.
constexpr double negligible_blur = 1e-3;
// Each round settles one more level of branches within branches.
constexpr int deepest_nesting = 64;
// A switch that crosses zero has this multiple of the time that it needs to get there.
constexpr double time_to_spare = 4;
// How far beyond a whole number a switch is sent, to see whether it goes there: far above its
// rounding, and too short a way for it to curve back.
constexpr double trial_depth = 1e-6;

}  // namespace

Placement::Placement(Surfaces& surfaces, const Tolerances& tolerances)
    : sides(surfaces.first_reset()),
      pins(surfaces.jumps(), not_a_number),
      overshoots(surfaces.jumps()),
      surfaces_(surfaces),
      system_(surfaces.system()),
      tolerances_(tolerances),
      kinks_(surfaces.kinks()),
      turns_back_(surfaces.jumps()) {
  trial_.resize(system_.sizes());
}

void Placement::forget() {
  std::fill(pins.begin(), pins.end(), not_a_number);
  std::fill(overshoots.begin(), overshoots.end(), 0.0);
}

void Placement::apply() const { std::copy(sides.begin() + kinks_, sides.end(), system_.modes()); }

/// Returns whether a side has changed.
bool Placement::follow_switches(const Point& point) {
  bool has_changed = false;
  for (Index k = 0; k < kinks_; ++k) sides[k] = point.z[k] < 0 ? -1.0 : 1.0;
  for (Index k = 0; k < pins.size(); ++k) {
    const double z = point.z[kinks_ + k];
    const double side = !std::isnan(pins[k]) ? pins[k]
                        : std::isnan(z)      ? sides[kinks_ + k]
                                             : mode_of(surfaces_.kind(k), z);
    has_changed = std::exchange(sides[kinks_ + k], side) != side || has_changed;
  }
  return has_changed;
}

bool Placement::turns_back(Index jump, const Point& point) {
  const Gradient gradient = surfaces_.of_switch(jump);
  double squares = gradient.by_time * gradient.by_time;
  for (Index e = 0; e < gradient.states.size(); ++e)
    squares += gradient.slopes[e] * gradient.slopes[e];
  const bool is_high = offset(jump) >= 0;
  const double way = 2 * (std::fabs(offset(jump)) + rounding(jump, point)) + trial_depth;
  const double scale = (is_high ? -way : way) / squares;
  trial_.t = point.t + scale * gradient.by_time;
  trial_.x = point.x;
  for (Index e = 0; e < gradient.states.size(); ++e)
    trial_.x[gradient.states[e]] += scale * gradient.slopes[e];
  // It stays so if the source fails there.
  double& z = trial_.z[kinks_ + jump] = not_a_number;
  system_.evaluate(trial_);
  return !is_dormant(SwitchKind::floor, z) && (is_high ? z >= level(jump) : z < level(jump));
}

// At a corner the gradient is that of one arm, and may point to a side that the switch never takes:
// floor(max(x, 0)), of which every conversion to an integer has two, is not -1 just below zero.
void Placement::find_turns(Point& point) {
  bool has_tried = false;
  for (Index k = 0; k < pins.size(); ++k) {
    turns_back_[k] = 0;
    if (!is_whole(k) || !is_at_zero(k, point)) continue;
    turns_back_[k] = turns_back(k, point) ? 1 : 0;
    has_tried = true;
  }
  if (!has_tried) return;
  // Only a failure at the point itself counts.
  system_.take_failure();
  system_.evaluate(point);
}

void Placement::look(Point& point, bool is_fresh) {
  system_.take_failure();
  if (is_fresh) system_.evaluate_freely(point);
  follow_switches(point);
  for (int round = 0; round < deepest_nesting; ++round) {
    apply();
    system_.evaluate(point);
    if (follow_switches(point)) continue;
    surfaces_.linearize(point.t, point.x.data(), sides.data());
    find_turns(point);
    bool has_unpinned = false;
    for (Index k = 0; k < pins.size(); ++k) {
      if (std::isnan(pins[k])) continue;
      // A reset or another jump may have moved a whole part's switch to another whole number.
      const bool has_moved = is_whole(k) && pins[k] != low_side(k) && pins[k] != high_side(k);
      if (!has_moved && is_at_zero(k, point)) continue;
      pins[k] = not_a_number;
      overshoots[k] = 0;
      has_unpinned = true;
    }
    if (!has_unpinned || !follow_switches(point)) return;
  }
}

double Placement::rounding(Index jump, const Point& point) const {
  const Gradient gradient = surfaces_.of_switch(jump);
  double size = std::fabs(gradient.by_time * point.t);
  for (Index e = 0; e < gradient.states.size(); ++e)
    size += std::fabs(gradient.slopes[e] * point.x[gradient.states[e]]);
  return last_digits * size;
}

double Placement::blur(Index jump, const Point& point) const {
  const Gradient gradient = surfaces_.of_switch(jump);
  double size = 0;
  for (Index e = 0; e < gradient.states.size(); ++e) {
    const Index i = gradient.states[e];
    size += std::fabs(gradient.slopes[e]) * tolerances_.allowed(i, std::fabs(point.x[i]));
  }
  return size;
}

// A switch that is flat, or that turns back here, has no side to head for.
bool Placement::is_at_zero(Index jump, const Point& point) const {
  const Gradient gradient = surfaces_.of_switch(jump);
  const double near =
      2 * overshoots[jump] + rounding(jump, point) + negligible_blur * blur(jump, point);
  return std::fabs(offset(jump)) <= near && near < infinity && turns_back_[jump] == 0 &&
         (gradient.by_time != 0 || gradient.depends_on_state());
}

Grace Placement::grace(Index jump, const Point& point, double rate, bool was_held) {
  const double margin = margin_of(surfaces_.kind(jump), surfaces_.value(jump), pins[jump]);
  // The time is not rounded anew in a step.
  if (margin > 0 && !surfaces_.of_switch(jump).depends_on_state()) return {};
  const double slack = larger(-margin, 0.0) + rounding(jump, point) +
                       (was_held ? negligible_blur * blur(jump, point) : 0.0) +
                       2 * std::numeric_limits<double>::min();
  overshoots[jump] = slack;
  return {slack, was_held ? infinity : time_to_spare * slack / std::fabs(rate)};
}

}  // namespace plgen::detail

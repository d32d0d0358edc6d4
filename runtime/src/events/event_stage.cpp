#include "events/event_stage.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "plgen/detail/base/number.hpp"

namespace plgen::detail {
namespace {

// As parts of the step. Going past a kink leaves an error of the square of the distance, and going
// past a jump one of the distance itself, so as a rule both are at the level of rounding.
constexpr double kink_resolution = 1e-8;
constexpr double jump_resolution = epsilon;
// As a part of the longest step. Euler's error over so short a way is near rounding too.
constexpr double longest_hop = 1e-7;

Outcome failure(Status status, const char* cause, SourceLocation location = {}) {
  return {status, 0, cause, nullptr, location};
}

}  // namespace

EventStage::EventStage(System& system, const Tolerances& tolerances, const Options& options,
                       bool allocate_ahead)
    : system_(system),
      tolerances_(tolerances),
      sizes_(system.sizes()),
      kinks_(system, tolerances, allocate_ahead),
      edges_(system, tolerances, allocate_ahead) {
  if (sizes_.jumps > 0)
    jumps_.emplace(system, tolerances, system.traits().has_surfaces && !options.stop_at_sliding,
                   allocate_ahead);
  if (allocate_ahead) locator_.emplace(sizes_);
}

void EventStage::reserve(const Capacity& capacity) {
  crossed_.reserve(capacity.crossings + 2 * sizes_.jumps);
}

void EventStage::start_at(Point& point) {
  system_.take_failure();
  if (jumps_) {
    jumps_->settle(point);
  } else {
    system_.evaluate(point);
  }
}

Outcome EventStage::cut(Candidate& step, Events& events) {
  const bool is_clear =
      step.request.treatment == KinkTreatment::stop && step.clears_kinks(sizes_.kinks);
  if (step.scheme != nullptr && !is_clear) {
    step.scheme->list_crossings(step);
  } else {
    step.crossings.clear();
  }
  events.kinks = step.crossings.size();
  events.proposed_h = step.h;
  if (step.request.treatment != KinkTreatment::own) cut_at_kink(step, is_clear, events);
  // A step that was cut ends on a point that no scheme has checked.
  if (events.stopped_at_kink && !std::isfinite(largest_magnitude(step.end.x)))
    return failure(Status::not_finite, "the state is not finite at the next kink");
  events.smooth_h = step.h;

  const Jumps::Outlook outlook = jumps_ ? jumps_->survey(step) : Jumps::Outlook::clear;
  if (outlook == Jumps::Outlook::ends_at_jump) events.part_to_jump = 1;
  if (outlook == Jumps::Outlook::in_doubt) {
    events.part_to_jump = find_first(*jumps_, step, jump_resolution);
    if (events.part_to_jump) cut_at(*events.part_to_jump, step);
  }
  const double part = events.part_to_jump.value_or(1);
  step.h *= part;

  crossed_.clear();
  for (const Crossing& crossing : step.crossings) {
    // To start on a kink is not to cross it.
    if ((crossing.at == 0 && system_.statistics.steps == 0) || crossing.at > part) continue;
    const double time = step.start().t + crossing.at * events.smooth_h;
    crossed_.push_back({time, crossing.kink, crossing.direction, false, {}});
  }
  return {};
}

void EventStage::cut_at_kink(Candidate& step, bool is_clear, Events& events) {
  bool hovers = false;
  if (step.request.treatment == KinkTreatment::stop && !is_clear) {
    events.has_searched = true;
    hovers = kinks_.hold(step);
    events.stopped_at_kink = stop_at_kink(step, kink_resolution);
    // What follows the kink may be far shorter than the step, or its rate far steeper.
    if (events.stopped_at_kink &&
        kinks_.is_too_far_past(step, 2 * kink_resolution * events.proposed_h))
      stop_at_kink(step, jump_resolution);
  }
  const bool has_left_sides = events.stopped_at_kink || hovers;
  // With signs held, the switch of a jump may round otherwise, and it may be exactly zero.
  if (has_left_sides || (jumps_ && sizes_.kinks > 0)) system_.evaluate(step.end);
  if (!has_left_sides) return;
  find_crossings(step.start().z.data(), step.end.z.data(), sizes_.kinks, step.crossings);
  if (!events.stopped_at_kink) events.kinks = 0;
}

bool EventStage::stop_at_kink(Candidate& step, double resolution) {
  std::optional<double> part = find_first(kinks_, step, resolution);
  if (part && resolution == kink_resolution && kinks_.needs_relaxing(step, locator_->point()))
    part = find_first(kinks_, step, resolution);
  if (!part) return false;
  cut_at(*part, step);
  step.h = step.is_below_resolution() ? *part * step.h : step.end.t - step.start().t;
  return true;
}

std::optional<double> EventStage::find_first(Sides& sides, Candidate& step, double resolution) {
  if (!locator_) locator_.emplace(sizes_);
  return locator_->find(sides, step.segment(), step.interpolant(), resolution);
}

void EventStage::cut_at(double part, Candidate& step) {
  step.cut(part, locator_->point());
  // The locator now has the end that the step was judged by.
  step.error_ratio *= tolerances_.tightening(step.start(), locator_->point(), step.end);
}

Outcome EventStage::apply_transition(Candidate& step) {
  // That needs the old sides.
  if (step.scheme == nullptr || step.scheme->evaluates_for_output()) step.interpolant();
  const Index sliding = jumps_->cross(step, crossed_);
  if (!std::isfinite(largest_magnitude(step.after_event.f)))
    return failure(Status::not_finite, "the rate is not finite beyond the next jump");
  if (sliding < 0) return {};
  return failure(Status::sliding,
                 "the trajectory slides along this jump: the rates on both sides lead back to it",
                 system_.site(sliding).location);
}

void EventStage::forget_jumps_crossed() {
  while (!crossed_.empty() && crossed_.back().jump) crossed_.pop_back();
}

bool EventStage::hop_over_jump(const Point& from, double direction, double longest,
                               Candidate& step) {
  if (!jumps_) return false;
  const double shortest = larger(time_resolution(from.t), epsilon * longest);
  for (double size = shortest; size > 0 && size <= larger(longest_hop * longest, shortest);
       size *= 2) {
    const double t = from.t + std::copysign(size, direction);
    step.follow_tangent(system_, from, t - from.t, t);
    if (jumps_->has_left(step.end)) return true;
  }
  return false;
}

bool EventStage::has_left_held_sides(const Candidate& step) const {
  return (jumps_ && jumps_->has_left_a_side(step.end)) ||
         (step.request.treatment == KinkTreatment::stop &&
          any_sign_differs(step.start().z.data(), step.end.z.data(), sizes_.kinks));
}

Span<Kink> EventStage::crossed(const Candidate& step) {
  const double direction = std::copysign(1.0, step.h);
  std::sort(crossed_.begin(), crossed_.end(), [direction](const Kink& a, const Kink& b) {
    return std::pair(direction * a.time, a.index) < std::pair(direction * b.time, b.index);
  });
  for (Kink& kink : crossed_) kink.location = system_.site(kink.index).location;
  return crossed_;
}

}  // namespace plgen::detail

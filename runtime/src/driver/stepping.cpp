// The driver's steps, fixed and controlled.
#include <algorithm>
#include <cmath>
#include <utility>

#include "driver/driver.hpp"

namespace plgen::detail {
namespace {

// At the edge of the domain, steps too small to move the state succeed and all others fail. Each
// failure counts against the run, and each success a little for it.
constexpr int setback = 4;
constexpr int most_setbacks = 100 * setback;

}  // namespace

bool Driver::step(double h) {
  if (!ready()) return false;
  if (!std::isfinite(h)) return fail(Status::invalid_input, "the step is not finite");
  last_h_ = 0;
  plan_fixed_step(h);
  while (remainder_.h != 0) {
    if (!take_fixed_part()) return false;
  }
  return true;
}

bool Driver::move_towards(double end, double stop) {
  if (end == current_.t) {
    last_h_ = 0;
    return true;
  }
  if (options_.step == 0) return take_controlled_step(end, stop);
  if (remainder_.h == 0 || (end - remainder_.end) * remainder_.h < 0) {
    const double remaining = (end - current_.t) - time_error_;
    // An end that is a multiple of the step but for rounding leaves no sliver.
    const double slack =
        smaller(1e-9 * options_.step + 4 * epsilon * std::fabs(end), 0.5 * options_.step);
    if (std::fabs(remaining) > options_.step + slack) {
      plan_fixed_step(std::copysign(options_.step, remaining));
    } else {
      remainder_ = {remaining, end, 0};
    }
  }
  return take_fixed_part();
}

void Driver::plan_fixed_step(double h) {
  const double stride = h + time_error_;
  const double end = current_.t + stride;
  remainder_ = {h, end, stride - (end - current_.t) + (time_error_ - (stride - h))};
}

bool Driver::take_fixed_part() {
  const Remainder whole = remainder_;
  if (whole.end == current_.t)
    return fail(Status::step_too_small, "the step is too small to advance the time");
  const double smallest = larger(4 * epsilon * std::fabs(current_.t), 1e-12 * std::fabs(whole.h));
  double size = std::fabs(whole.h);
  if (foresight_ && jumps_) {
    const double safe = foresight_->limit(current_.t, whole.end, size, Foresight::Watch::jumps);
    if (safe < 0.99 * size) size = safe;
  }
  for (;; size /= 2) {
    previous_.t =
        size == std::fabs(whole.h) ? whole.end : current_.t + std::copysign(size, whole.h);
    double h = previous_.t == whole.end ? whole.h : previous_.t - current_.t;
    const Status status = scheme_->attempt(current_, h, previous_, Accuracy::fixed_step);
    if (status == Status::ok) {
      if (!accept(h)) return false;
      setbacks_ = size < 1e-3 * std::fabs(whole.h) ? setbacks_ + setback : 0;
      break;
    }
    // An arm that is held past its jump may be undefined there, so the step closes in on the jump.
    if (jumps_ && size > smallest && setbacks_ < most_setbacks) continue;
    setbacks_ = 0;
    if (hop_over_jump(whole.h, std::fabs(whole.h))) break;
    if (!outcome_) return false;
    return fail(status,
                status == Status::not_finite
                    ? "the rate is not finite within the next step"
                    : "the implicit equation of the next step was not solved; try a smaller step");
  }
  const bool done = (whole.end - current_.t) * whole.h <= 0;
  remainder_ = done ? Remainder() : Remainder{whole.end - current_.t, whole.end, whole.time_error};
  time_error_ = done ? whole.time_error : 0.0;
  return true;
}

double Driver::next_size(double end, double bound) {
  if (scheme_->picks_size()) {
    if (controller_.size() == 0 && options_.first_step > 0)
      bound = smaller(bound, options_.first_step);
    return bound;
  }
  if (controller_.size() == 0) {
    controller_.start(options_.first_step > 0
                          ? options_.first_step
                          : first_step_size(system_, *scales_, current_, end - current_.t,
                                            scheme_->error_order(), previous_));
  }
  return smaller(controller_.size(), bound);
}

bool Driver::take_controlled_step(double end, double stop) {
  if (std::exchange(changes_method_, false)) use(choice_->current());
  const double remaining = std::fabs(stop - current_.t);
  const double smallest =
      std::max({options_.min_step, 4 * epsilon * std::fabs(current_.t), 1e-100 * remaining});
  double bound = options_.max_step;
  bool tried_smallest = false;
  for (Index attempts = 1;; ++attempts) {
    const bool picks = scheme_->picks_size();
    double size = smaller(next_size(end, bound), 2 * remaining);
    if (foresight_) {
      const double wanted =
          picks && controller_.size() > 0 ? smaller(size, 2 * controller_.size()) : size;
      size = smaller(size, foresight_->limit(current_.t, end, wanted, Foresight::Watch::all));
    }
    size = larger(size, smallest);
    const bool lands = remaining <= smaller(1.01 * size, larger(bound, smallest));
    previous_.t = lands ? stop : current_.t + std::copysign(size, end - current_.t);
    double h = previous_.t - current_.t;

    const Status status = scheme_->attempt(current_, h, previous_, Accuracy::tolerance);
    const int order = scheme_->error_order();
    const double taken = std::fabs(h);
    const bool is_too_short =
        status == Status::ok && scheme_->picked_size() < smaller(options_.min_step, remaining);
    const double ratio = status == Status::ok && !is_too_short
                             ? scheme_->estimate({current_, h, previous_}, error_.data())
                             : infinity;
    if (ratio <= 1) {
      if (picks) {
        controller_.start(larger(taken, 0.5 * controller_.size()));
      } else {
        controller_.accept(taken, ratio, order);
      }
      review_method(h, attempts, end);
      setbacks_ = is_minute(taken) ? std::max(setbacks_ - 1, 0) : 0;
      time_error_ = 0;
      return accept(h);
    }

    const bool can_shrink = size > smallest && taken > smallest;
    learn_from_rejection(status, h, !can_shrink || attempts > 2);
    // Even the smallest step gets a second try, with the noise allowed for.
    const bool tries_again = can_shrink || !std::exchange(tried_smallest, true);
    if (tries_again && setbacks_ < most_setbacks && !is_too_short) {
      controller_.reject(taken, ratio, order);
      bound = controller_.size();
      continue;
    }
    controller_.start(0);
    setbacks_ = 0;
    if (hop_over_jump(end - current_.t, longest_h_) || !outcome_)
      return static_cast<bool>(outcome_);
    if (!choice_ || !choice_->escape()) return give_up(status);
    use(choice_->current());
    bound = options_.max_step;
  }
}

void Driver::review_method(double h, Index attempts, double end) {
  if (!choice_) return;
  const bool held =
      choice_->wants_test() && scheme_->is_held_by_stability({current_, h, previous_});
  changes_method_ = choice_->observe(std::fabs(h), attempts, held, std::fabs(end - current_.t));
  system_.statistics.method = choice_->main();
}

// The tolerances may be at fault: a state at rest has no scale yet, and rounding sets a floor.
void Driver::learn_from_rejection(Status status, double h, bool is_stuck) {
  constexpr Index rejections_between_looks = 8;
  const double taken = std::fabs(h);
  ++system_.statistics.rejected;
  if (status != Status::ok && is_minute(taken)) setbacks_ += setback;
  if (status == Status::ok && scales_->has_states_at_rest() &&
      !scheme_->is_held_by_stability({current_, h, previous_}))
    scales_->look_ahead(current_, previous_, error_.data());
  if (is_stuck || system_.statistics.rejected % rejections_between_looks == 0) {
    previous_ = current_;
    scales_->allow_for_noise(system_, previous_, taken,
                             std::fabs(current_.t - start_time_) + taken);
  }
}

bool Driver::give_up(Status last) {
  if (last == Status::not_finite)
    return fail(last, "the rate is not finite, however small the next step");
  return fail(Status::step_too_small,
              "the smallest step that is allowed does not meet the tolerance; the solution may "
              "blow up here");
}

// Within a hair of a jump beyond which its arm is undefined, no scheme can step. A straight line
// can.
bool Driver::hop_over_jump(double direction, double longest) {
  constexpr double longest_hop = 1e-7;
  if (!jumps_) return false;
  const double shortest = larger(4 * epsilon * std::fabs(current_.t), epsilon * longest);
  for (double size = shortest; size > 0 && size <= larger(longest_hop * longest, shortest);
       size *= 2) {
    previous_.t = current_.t + std::copysign(size, direction);
    const double h = previous_.t - current_.t;
    for (Index i = 0; i < current_.x.size(); ++i)
      previous_.x[i] = current_.x[i] + h * current_.f[i];
    system_.evaluate(previous_);
    if (!jumps_->has_left(previous_)) continue;
    interpolant_.bubble.clear();
    interpolant_.bends.clear();
    return finish_step(h, {}, true);
  }
  return false;
}

bool Driver::accept(double h) {
  const double whole = h;
  scheme_->accept(current_, h, previous_);
  // A step that was cut ends on a point that no attempt has checked.
  if (h != whole && !std::isfinite(largest_magnitude(previous_.x)))
    return fail(Status::not_finite, "the state is not finite at the next kink");
  const Segment segment{current_, h, previous_};
  const Span<Crossing> crossings = scheme_->crossings(segment);
  if (jumps_) interpolant_ = scheme_->interpolant(segment);
  return finish_step(h, crossings, jumps_.has_value());
}

bool Driver::finish_step(double h, Span<Crossing> crossings, bool has_interpolant) {
  longest_h_ = larger(longest_h_, std::fabs(h));
  double part = 1;
  const bool jumped = jumps_ && jumps_->cut(current_, h, previous_, interpolant_, part);
  kinks_.clear();
  for (const Crossing& crossing : crossings) {
    // To start on a kink is not to cross it.
    if ((crossing.at == 0 && system_.statistics.steps == 0) || crossing.at > part) continue;
    kinks_.push_back({current_.t + crossing.at * h, crossing.kink, crossing.direction, false, {}});
  }
  if (jumped) {
    jumps_->cross(current_, previous_, kinks_);
    scheme_->restart();
    // Rounding goes with the whole step, and would keep ever smaller bounces alive.
    if (part < 0.01) controller_.start(0.2 * std::fabs(h));
    if (foresight_) foresight_->forget();
    const bool is_finite = std::isfinite(largest_magnitude(previous_.f));
    if (jumps_->sliding() >= 0 || !is_finite) {
      evaluated_ = false;
      if (!is_finite)
        return fail(Status::not_finite, "the rate is not finite beyond the next jump");
      fail(Status::sliding,
           "the trajectory slides along this jump: the rates on both sides lead back to it");
      outcome_.location = system_.site(jumps_->sliding()).location;
      return false;
    }
  }
  std::swap(current_, previous_);
  last_h_ = h * part;
  has_interpolant_ = has_interpolant;
  scales_->observe(current_);
  if (system_.traits().can_fail) system_.take_failure();
  ++system_.statistics.steps;
  system_.statistics.kinks += kinks_.size();
  return true;
}

}  // namespace plgen::detail

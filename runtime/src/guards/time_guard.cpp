#include "guards/time_guard.hpp"

#include <cmath>

namespace plgen::detail {
namespace {

// Within one step a forcing may change by a few times its size. Stages then fall on any pulse.
constexpr double most_change = 4;
// Where a switch only grazes zero, no window would ever be narrow enough. These are the narrowest,
// as a part of the run and of the time.
constexpr double least_window = 1e-9;
constexpr double last_digits = 8 * epsilon;
// A window is tried at this multiple of the last, so that its cost fades over a long quiet stretch.
constexpr double window_growth = 4;
// A step that was to land on a kink may end this part of the time short of it, as the kink is
// bracketed and the step is rounded. The kink is then behind it.
constexpr double landing_error = 16 * epsilon;
// A step to a jump goes this part of the time past it, which outweighs the rounding in its root.
constexpr double past_jump = 1.5 * epsilon;
// What a switch stays at if it is not foreseen. It crosses nothing.
constexpr double unforeseen = 0.5;

/// Past a kink that the last step has landed on.
double just_after(double t, double far) {
  const double hair = landing_error * std::fabs(t);
  return std::fabs(far - t) > hair ? t + std::copysign(hair, far - t) : far;
}

}  // namespace

TimeGuard::TimeGuard(System& system, Landing landing)
    : system_(system),
      landing_(landing),
      switches_(foreseen_count(system.sizes()), unforeseen),
      forcings_(system.sizes().forcings),
      solved_(system.sizes().jumps),
      kinks_(system),
      sizes_(forcings_.size()) {}

void TimeGuard::enclose(Interval window) {
  system_.foresee({window, 1.0, 0.0, 0.0}, switches_.data(), forcings_.data());
}

double TimeGuard::enclose_up_to_kink(double near, double far) {
  // Each kink that is left out may make others monotone, and one of those may come earlier.
  for (double end = far;;) {
    enclose(between(near, far));
    if (watch_ == Watch::jumps &&
        !TimeKinks::turns_a_state_switch(switches_, system_.sizes().kinks))
      return end;
    const auto stop = kinks_.find_stop(near, far, switches_);
    if (!stop || stop->before == far) return end;
    far = stop->before;
    end = landing_ == Landing::short_of_kinks && watch_ == Watch::all ? stop->before : stop->after;
  }
}

double TimeGuard::solve_for_jumps(double near, double end) {
  const double direction = std::copysign(1.0, end - near);
  const Index first = system_.sizes().kinks;
  for (Index k = 0; k < solved_.size(); ++k) {
    const Enclosure& z = switches_[first + k];
    const double slope = direction * z.along.low;
    const bool is_straight = is_of_time_alone(z) && z.along.low == z.along.high &&
                             (slope != 0 || z.value.low != unforeseen);
    solved_[k] = is_straight ? 1 : 0;
    if (!is_straight || slope == 0) continue;
    const SwitchKind kind = system_.site(first + k).kind;
    const double start = slope > 0 ? z.value.low : z.value.high;
    const double level = kind == SwitchKind::floor ? std::floor(start) + (slope > 0 ? 1 : 0) : 0.0;
    const double way = (level - start) / slope;
    if (kind == SwitchKind::point || !(way >= 0)) continue;
    const double root = near + direction * way;
    const double past = root + direction * past_jump * larger(std::fabs(near), std::fabs(root));
    if (direction * (end - past) > 0 && past != near) end = past;
  }
  return end;
}

double TimeGuard::assess() const {
  for (Index k = watch_ == Watch::jumps ? system_.sizes().kinks : 0; k < switches_.size(); ++k) {
    const Enclosure& z = switches_[k];
    if (!straddles_zero(z.along) || !is_of_time_alone(z)) continue;
    const SwitchKind kind = is_jump(system_.sizes(), k) ? system_.site(k).kind : SwitchKind::kink;
    const bool may_cross = kind == SwitchKind::floor
                               ? std::floor(z.value.low) != std::floor(z.value.high)
                               : straddles_zero(z.value);
    if (may_cross && kind != SwitchKind::point) return 0;
  }
  double largest = infinity;
  for (Index k = 0; k < forcings_.size() && watch_ == Watch::all; ++k) {
    const double rate = forcings_[k].along.magnitude();
    if (rate < infinity && sizes_[k] > 0)
      largest = smaller(largest, most_change * sizes_[k] / rate);
  }
  return largest;
}

void TimeGuard::measure_run(double from, double to) {
  run_ = between(from, to);
  enclose(run_);
  for (Index k = 0; k < sizes_.size(); ++k)
    sizes_[k] = larger(sizes_[k], forcings_[k].value.magnitude());
}

void TimeGuard::look_ahead(double t, double end, double size) {
  if (!run_.contains(t) || !run_.contains(end)) measure_run(t, end);
  const double span = std::fabs(end - t);
  size = smaller(size, span);
  const double narrowest =
      larger(least_window * (run_.high - run_.low), last_digits * std::fabs(t));
  for (window_ = smaller(larger(window_growth * window_, size), span);;
       window_ = window_ > size ? larger(window_ / window_growth, size) : window_ / 2) {
    const double far = window_ == span ? end : t + std::copysign(window_, end - t);
    const double near = just_after(t, far);
    const double smooth_end = enclose_up_to_kink(near, far);
    known_ = between(t, watch_ == Watch::all ? solve_for_jumps(near, smooth_end) : smooth_end);
    const double width = smaller(window_, known_.high - known_.low);
    largest_ = assess();
    if (width <= narrowest) largest_ = larger(largest_, width);
    if (largest_ >= smaller(size, 0.5 * width)) return;
    window_ = width;
  }
}

}  // namespace plgen::detail

#include "events/jumps.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "plgen/detail/base/number.hpp"

namespace plgen::detail {
namespace {

// A switch that touches zero may come straight back a few times by rounding. One that slides never
// stops doing so.
constexpr int most_returns = 6;
// Events that lie within the last digits of the time take none. Coinciding jumps give a few of
// those in a row, and bounces that pile up give no end of them.
constexpr double instant = 64 * epsilon;
constexpr int most_instants = 200;
// Jumps that are closer than this part of the longest step may coincide but for rounding. It leaves
// room for a state whose last digit takes 1e9 times as long to change as that of the step.
constexpr double widest_gap = 1e-7;

/// mode_of(kind, z) == mode. Rounding down is slow in code that is built for any processor.
bool is_on_side(SwitchKind kind, double z, double mode) {
  return kind == SwitchKind::floor ? z == mode || (z > mode && z < mode + 1)
                                   : mode_of(kind, z) == mode;
}

}  // namespace

Jumps::Jumps(System& system, const Tolerances& tolerances, bool can_slide, bool allocate_ahead)
    : system_(system),
      first_(system.sizes().kinks),
      kinds_(system.sizes().jumps),
      modes_(system.sizes().jumps),
      modes_before_(modes_.size()),
      entry_margins_(modes_.size()),
      directions_(modes_.size()),
      returns_(modes_.size()),
      most_returns_(can_slide ? 1 : most_returns),
      hovering_(system, tolerances, allocate_ahead) {
  for (Index k = 0; k < count(); ++k) kinds_[k] = system.site(first_ + k).kind;
  if (!allocate_ahead) return;
  middle_.resize(system.sizes());
  if (system.traits().has_surfaces) graces_.reserve(count());
}

inline double Jumps::margin(const Point& point, Index k) const {
  const double z = value(point, k);
  const double mode = modes_[k];
  // A test for equality is not held: it decides anew at each evaluation.
  if (kinds_[k] == SwitchKind::point || std::isnan(z)) return 1;
  const double distance = margin_of(kinds_[k], z, mode);
  return is_on_side(kinds_[k], z, mode) ? distance
                                        : smaller(distance, -std::numeric_limits<double>::min());
}

inline double Jumps::room(const Point& point, Index k) const {
  const bool has_grace =
      !graces_.empty() && std::fabs(point.t - grace_start_) <= graces_[k].duration;
  return margin(point, k) + hovering_.slack(k) + (has_grace ? graces_[k].slack : 0.0);
}

void Jumps::measure(const Point& point, double* margins) const {
  for (Index k = 0; k < count(); ++k) margins[k] = room(point, k);
}

bool Jumps::has_left(const Point& point) const {
  for (Index k = 0; k < count(); ++k) {
    if (room(point, k) < 0) return true;
  }
  return false;
}

bool Jumps::has_left_a_side(const Point& point) const {
  for (Index k = 0; k < count(); ++k) {
    if (room(point, k) < 0 && (kinds_[k] != SwitchKind::sign || modes_[k] != 0)) return true;
  }
  return false;
}

bool Jumps::is_any_on_zero() const {
  for (Index k = 0; k < count(); ++k) {
    if (kinds_[k] == SwitchKind::sign && modes_[k] == 0) return true;
  }
  return false;
}

bool Jumps::is_clear(const Candidate& step, Index k) const {
  if (kinds_[k] == SwitchKind::point) return true;
  if (!step.has_samples() || (kinds_[k] == SwitchKind::sign && modes_[k] == 0)) return false;
  const double needed =
      room_needed(step.samples, value(step.start(), k), step.samples[0].z[first_ + k],
                  step.samples[1].z[first_ + k], value(step.end, k));
  return margin(step.start(), k) >= needed && margin(step.end, k) >= needed;
}

Jumps::Outlook Jumps::survey(const Candidate& step) const {
  if (early_dip_ < std::fabs(step.h)) return Outlook::in_doubt;
  Outlook outlook = Outlook::clear;
  for (Index k = 0; k < count(); ++k) {
    if (!step.request.has_solved(k)) {
      if (!is_clear(step, k)) return Outlook::in_doubt;
    } else if (const double beyond = -room(step.end, k); beyond > 0) {
      const double rise = std::fabs(value(step.end, k) - value(step.start(), k));
      const double digits =
          time_resolution(larger(std::fabs(step.start().t), std::fabs(step.end.t)));
      if (!(beyond * std::fabs(step.h) <= rise * digits)) return Outlook::in_doubt;
      outlook = Outlook::ends_at_jump;
    }
  }
  return outlook;
}

bool Jumps::choose_sides(Point& point) {
  system_.take_failure();
  system_.evaluate_freely(point);
  double* held = system_.modes();
  for (Index k = 0; k < count(); ++k) {
    if (!std::isnan(value(point, k))) modes_[k] = mode_of(kinds_[k], value(point, k));
    held[k] = modes_[k];
  }
  return !system_.traits().can_fail || !std::isnan(point.f[0]);
}

void Jumps::settle(Point& point) {
  graces_.clear();
  early_dip_ = infinity;
  if (choose_sides(point)) system_.evaluate(point);
}

// Jumps that coincide are parted by rounding. Between them lie sides that do not go together, such
// as a fourth third of a turn. If the source fails there, the sides are those of a little further
// on.
void Jumps::settle_after(Candidate& step) {
  const Point& end = step.end;
  Point& after = step.after_event;
  after.t = end.t;
  after.x = end.x;
  // An evaluation that fails leaves the switches as they were, which must not be an older event's.
  if (system_.traits().can_fail) after.z = end.z;
  settle(after);
  const Vector<double>& rate = std::isfinite(largest_magnitude(end.f)) ? end.f : step.start().f;
  const double widest = larger(widest_gap * longest_, instant * std::fabs(end.t));
  for (double gap = epsilon * larger(longest_, std::fabs(end.t));
       gap > 0 && gap <= widest && !std::isfinite(largest_magnitude(after.f)); gap *= 2) {
    const double h = std::copysign(gap, step.request.h);
    for (Index i = 0; i < rate.size(); ++i) after.x[i] = end.x[i] + h * rate[i];
    after.t = end.t + h;
    const bool has_sides = choose_sides(after);
    // The time stays, as the run may have to end there.
    after.t = end.t;
    if (has_sides) system_.evaluate(after);
  }
}

void Jumps::follow_hovering(const Point& point) {
  hovering_.follow(point, [&](Index k) { return std::fabs(margin(point, k)); });
}

void Jumps::pass(const Candidate& step) {
  std::fill(returns_.begin(), returns_.end(), 0);
  instants_ = 0;
  early_dip_ = infinity;
  longest_ = larger(longest_, std::fabs(step.h));
  follow_hovering(step.end);
  for (Index k = 0; k < graces_.size(); ++k) {
    if (margin(step.end, k) > 0) graces_[k] = {};
  }
}

void Jumps::leave(const Candidate& step) {
  longest_ = larger(longest_, smaller(std::fabs(step.request.h), step.natural_size));
  for (Index k = 0; k < count(); ++k)
    modes_before_[k] = room(step.end, k) < 0 ? modes_[k] : not_a_number;
}

void Jumps::count_crossings(const Candidate& step) {
  const bool is_seamless = hovering_.is_seamless(step, longest_);
  for (Index k = 0; k < count(); ++k) {
    if (!std::isnan(modes_before_[k])) hovering_.count_crossing(k, is_seamless);
  }
}

void Jumps::hold(Span<double> sides, Span<Grace> graces, const Point& point) {
  std::copy(sides.begin(), sides.end(), modes_.begin());
  graces_.clear();
  graces_.append(graces);
  grace_start_ = point.t;
  // A parabola that reaches zero at all is beyond it after twice the time that its tangent takes.
  early_dip_ = infinity;
  for (const Grace& grace : graces) early_dip_ = smaller(early_dip_, 2 * grace.approach);
  follow_hovering(point);
}

void Jumps::count_returns(Candidate& step) {
  const Point& from = step.start();
  const Point& to = step.end;
  instants_ = std::fabs(to.t - from.t) <= instant * std::fabs(to.t) ? instants_ + 1 : 0;
  bool has_middle = false;
  const auto middle = [&]() -> const Point& {
    if (std::exchange(has_middle, true)) return middle_;
    middle_.resize(system_.sizes());
    step.interpolant().evaluate(step.segment(), 0.5, middle_.x.data());
    middle_.t = 0.5 * (from.t + to.t);
    evaluate(middle_);
    return middle_;
  };
  bool any_returns = false;
  for (Index k = 0; k < count(); ++k) {
    modes_before_[k] = room(to, k) < 0 ? modes_[k] : not_a_number;
    if (std::isnan(modes_before_[k])) continue;
    // It has come straight back if it left by the way it came, and never got further in than it
    // started.
    const int direction = mode_of(kinds_[k], value(to, k)) > modes_[k] ? 1 : -1;
    const bool turned =
        directions_[k] == -direction || (kinds_[k] == SwitchKind::sign && modes_[k] == 0);
    const bool returns = turned && !step.request.has_solved(k) &&
                         margin(from, k) <= entry_margins_[k] &&
                         margin(middle(), k) <= larger(margin(from, k), 0.0);
    returns_[k] = returns ? returns_[k] + 1 : 0;
    any_returns = any_returns || returns_[k] > 0;
    directions_[k] = direction;
  }
  // The trajectory has got on, so earlier returns were no sliding, though each step ends at a jump.
  if (!any_returns && instants_ == 0) std::fill(returns_.begin(), returns_.end(), 0);
}

bool Jumps::has_left_unsolved(const Candidate& step) const {
  for (Index k = 0; k < count(); ++k) {
    if (!std::isnan(modes_before_[k]) && !step.request.has_solved(k)) return true;
  }
  return false;
}

Index Jumps::cross(Candidate& step, Vector<Kink>& crossed) {
  count_returns(step);
  // A scheme that picks its own size is asked for any.
  longest_ = larger(longest_, smaller(std::fabs(step.request.h), step.natural_size));
  settle_after(step);

  const Point& to = step.after_event;
  // A straight line in time can neither hover nor slide.
  const bool is_seamless = has_left_unsolved(step) && hovering_.is_seamless(step, longest_);
  Index sliding = -1;
  for (Index k = 0; k < count(); ++k) {
    if (std::isnan(modes_before_[k])) continue;
    hovering_.count_crossing(k, is_seamless);
    // With the same rates on both sides, they cannot both lead back to it.
    if ((returns_[k] >= most_returns_ && !is_seamless) || instants_ > most_instants)
      sliding = first_ + k;
    if (modes_before_[k] == modes_[k]) continue;
    entry_margins_[k] = margin(to, k);
    // Arriving exactly on zero and leaving it are one crossing.
    const bool leaves_zero = kinds_[k] == SwitchKind::sign && modes_before_[k] == 0;
    if (!leaves_zero)
      crossed.push_back({to.t, first_ + k, modes_[k] > modes_before_[k] ? 1 : -1, true, {}});
  }
  if (std::isfinite(largest_magnitude(to.f))) follow_hovering(to);
  return sliding;
}

}  // namespace plgen::detail

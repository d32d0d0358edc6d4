// Jumps as events. Each is held on its side for a whole step, so every scheme sees a continuous
// model; the step is then cut where the first one would have changed sides.
#pragma once

#include "events/hovering.hpp"
#include "events/locator.hpp"
#include "events/placement.hpp"
#include "step/candidate.hpp"

namespace plgen::detail {

class Jumps final : public Sides {
 public:
  /// If `can_slide`, it reports the first sign of sliding.
  Jumps(System& system, const Tolerances& tolerances, bool can_slide, bool allocate_ahead);

  /// Puts each jump on the side that `point` is on, and evaluates the point with that.
  void settle(Point& point);

  /// Takes in a step that has met no jump.
  void pass(const Candidate& step);
  /// Changes sides at the end of `step`, sets its state after the event, and lists the jumps that
  /// it crosses. Returns the switch that the trajectory slides along, or -1.
  Index cross(Candidate& step, Vector<Kink>& crossed);
  bool has_left(const Point& point) const;
  /// The same, but for those that were held on zero itself, which any motion leaves.
  bool has_left_a_side(const Point& point) const;
  bool is_any_on_zero() const;

  // Where Transitions chooses the sides, these take the place of `cross`.
  /// Notes which jumps the step has left.
  void leave(const Candidate& step);
  /// For each jump the side that the last such step has left, or NaN.
  Span<double> left() const { return modes_before_; }
  /// Sets the state after the event, on the sides that it shows.
  void settle_after(Candidate& step);
  /// Takes in the event, once its transition is made.
  void count_crossings(const Candidate& step);
  void hold(Span<double> sides, Span<Grace> graces, const Point& point);

  enum class Outlook : std::uint8_t { clear, ends_at_jump, in_doubt };
  /// What can be told of a step without a search, from its samples and the jumps that were solved
  /// for.
  Outlook survey(const Candidate& step) const;

  void evaluate(Point& point) override { system_.evaluate(point); }
  double early_dip() const override { return early_dip_; }
  Index count() const override { return kinds_.size(); }
  void measure(const Point& point, double* margins) const override;

 private:
  bool is_clear(const Candidate& step, Index k) const;
  /// False where the source fails. The sides are then a guess, which could hide the failure.
  bool choose_sides(Point& point);
  /// Notes which jumps the step has left, and which of those have come straight back.
  void count_returns(Candidate& step);
  bool has_left_unsolved(const Candidate& step) const;
  void follow_hovering(const Point& point);

  /// How far a switch is inside its side, and how far it may still go.
  double margin(const Point& point, Index k) const;
  double room(const Point& point, Index k) const;
  double value(const Point& point, Index k) const { return point.z[first_ + k]; }

  System& system_;
  Index first_;
  Vector<SwitchKind> kinds_;
  Vector<double> modes_, modes_before_;
  Vector<double> entry_margins_;  // Just after each one's last crossing,
  Vector<int> directions_;        // and which way that went.
  Vector<int> returns_;           // How often in a row each has come straight back.
  int instants_ = 0;              // Events in a row that took no time.
  double longest_ = 0;            // Of the steps so far, before they were cut.
  int most_returns_;
  Vector<Grace> graces_;  // Empty if there are none.
  double grace_start_ = 0;
  double early_dip_ = infinity;
  Point middle_;
  Hovering hovering_;
};

}  // namespace plgen::detail

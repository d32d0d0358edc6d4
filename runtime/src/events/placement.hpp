// The side of each switch at an event. As a rule it is the one that its value shows. But one that
// is at zero, to rounding, is pinned to the side that the trajectory is heading for, and may then
// stray a little over zero until it has got there.
#pragma once

#include "sliding/surfaces.hpp"
#include "step/tolerances.hpp"

namespace plgen::detail {

/// How far a switch may stray over zero, and for how long.
struct Grace {
  double slack = 0;
  double duration = 0;
  /// For one that is not at zero, the time in which its present rate would take it there.
  double approach = infinity;
};

class Placement {
 public:
  Placement(Surfaces& surfaces, const Tolerances& tolerances);

  /// A sign for each kink, and then the mode of each jump.
  Vector<double> sides;
  /// For each jump, or NaN.
  Vector<double> pins;
  /// For each jump: how far from zero an event or the last transition has left it.
  Vector<double> overshoots;

  void forget();
  /// Settles the sides at a point, and evaluates the model and the surfaces there. Unless
  /// `is_fresh`, the model's modes already are those that the point shows.
  void look(Point& point, bool is_fresh);
  /// Gives the model the sides.
  void apply() const;
  void pin(Index jump, double side) { pins[jump] = sides[kinks_ + jump] = side; }
  double side(Index jump) const { return sides[kinks_ + jump]; }

  // These go by the point at which the surfaces were last linearized.

  /// The nearest value at which a jump changes sides, and those sides.
  double level(Index jump) const {
    return is_whole(jump) ? std::round(surfaces_.value(jump)) : 0.0;
  }
  double low_side(Index jump) const { return level(jump) - 1; }
  double high_side(Index jump) const { return is_whole(jump) ? level(jump) : 1.0; }
  double offset(Index jump) const { return surfaces_.value(jump) - level(jump); }
  /// How far rounding, and how far the tolerances, may move a switch.
  double rounding(Index jump, const Point& point) const;
  double blur(Index jump, const Point& point) const;
  bool is_at_zero(Index jump, const Point& point) const;
  /// For a pinned jump whose switch changes at `rate`. One that has been held at zero leaves it
  /// along the tangent, where the error of a step may take it to either side.
  Grace grace(Index jump, const Point& point, double rate, bool was_held);

 private:
  bool is_whole(Index jump) const { return surfaces_.kind(jump) == SwitchKind::floor; }
  bool follow_switches(const Point& point);
  /// Whether a whole part's switch stays on its side, though sent across along its gradient.
  bool turns_back(Index jump, const Point& point);
  void find_turns(Point& point);

  Surfaces& surfaces_;
  System& system_;
  const Tolerances& tolerances_;
  Index kinks_;
  Vector<int> turns_back_;
  Point trial_;
};

}  // namespace plgen::detail

// Finds the first place on a step's continuous output where a switch leaves the side it is held on.
#pragma once

#include <array>
#include <optional>

#include "driver/interpolant.hpp"

namespace plgen::detail {

/// The switches to watch, and how to evaluate the model with them held.
class Sides {
 public:
  Sides() = default;
  Sides(const Sides&) = delete;
  Sides& operator=(const Sides&) = delete;
  virtual ~Sides() = default;

  virtual void evaluate(Point& point) = 0;
  virtual Index count() const = 0;
  /// How far the k-th is inside its side. It is negative once it has left, and never zero then.
  virtual double margin(const Point& point, Index k) const = 0;
};

class EventFinder {
 public:
  explicit EventFinder(const Sizes& sizes);

  /// The part of the step up to just past the first event, whose state is then `point()`. It is
  /// placed to `resolution` of the step, or to the last digit of time. With `look_inside` it also
  /// looks for a switch that leaves and comes back.
  std::optional<double> find(Sides& sides, const Segment& segment, const Interpolant& interpolant, double resolution,
                             bool look_inside);
  Point& point() { return after_; }

 private:
  static bool has_left(const Sides& sides, const Point& point);
  std::optional<double> bracket(Sides& sides, const Segment& segment, const Interpolant& interpolant, bool look_inside);
  void sample(Sides& sides, const Segment& segment, const Interpolant& interpolant, double tau, Point& point) const;

  Point before_, after_, trial_;
  std::array<Vector<double>, 5> margins_;
};

}  // namespace plgen::detail

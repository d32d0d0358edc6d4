// What the driver needs of a method.
#pragma once

#include <memory>

#include "driver/scales.hpp"
#include "plgen/detail/deviations.hpp"
#include "plgen/detail/system.hpp"
#include "plgen/step.hpp"

namespace plgen::detail {

struct Context {
  System& system;
  const Scales& scales;
  /// Whether to set up at once what only some runs need, so that no step allocates.
  bool allocate_ahead;
};

/// A step from `from` to `to`. The times' difference may be off `h` by rounding.
struct Segment {
  const Point& from;
  double h;
  const Point& to;
};

/// Continuous output between two points, in the terms of StepShape.
struct Interpolant {
  Vector<double> bubble;
  Vector<Bend> bends;
};

class Scheme {
 public:
  Scheme() = default;
  Scheme(const Scheme&) = delete;
  Scheme& operator=(const Scheme&) = delete;
  virtual ~Scheme() = default;

  virtual void follow_parameters() = 0;
  /// `to` comes with its time, and leaves complete.
  virtual Status attempt(const Point& from, double h, Point& to, Accuracy accuracy) = 0;

  // The rest is about the last attempt, which succeeded.

  /// Writes the size of the local error of each state.
  virtual void estimate(const Segment& segment, double* error) = 0;
  /// The power of h that the estimate goes with.
  virtual int error_order() const = 0;
  virtual Span<Crossing> crossings(const Segment& segment) = 0;
  virtual const Interpolant& interpolant(const Segment& segment) = 0;
  /// How many crossings a step can have without allocating.
  virtual Index crossing_capacity() const = 0;
};

/// `method` is not Method::automatic.
std::unique_ptr<Scheme> make_scheme(Method method, const Context& context);

}  // namespace plgen::detail

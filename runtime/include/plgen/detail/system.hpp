// A model as the parts of the runtime that are compiled once see it. The loops in which a run
// spends its time are behind these calls, compiled with the model inlined.
#pragma once

#include <cstdint>

#include "plgen/detail/instance.hpp"
#include "plgen/detail/point.hpp"
#include "plgen/options.hpp"

namespace plgen::detail {

struct Iteration;

enum class Convergence : std::uint8_t { converged, stalled, not_finite };

class System {
 public:
  System() = default;
  System(const System&) = delete;
  System& operator=(const System&) = delete;
  virtual ~System() = default;

  virtual Change refresh() = 0;
  /// Whether the size and the parameters suit the model. Nothing below may be called if not.
  virtual Outcome validity() const = 0;

  virtual const Sizes& sizes() const = 0;
  virtual const Site& site(Index switch_index) const = 0;
  /// For each state, a number that it shares with those whose rates the same loop sets; or 0.
  virtual Span<Index> families() const = 0;

  /// Sets the point's rate and switches.
  virtual void evaluate(Point& point) = 0;
  virtual void describe(Pattern& pattern) = 0;
  virtual void fixed_coefficients(double* coefficients) = 0;
  /// The coefficients of the states and the kinks in the secant model.
  virtual void slopes(const Point& a, const Point& b, double* coefficients) = 0;
  /// Those of time and the offsets too.
  virtual void slopes_and_offsets(const Point& a, const Point& b, double* coefficients) = 0;
  /// Allocates ahead of the first call of enclose.
  virtual void reserve_enclosures() = 0;
  virtual void enclose(const Enclosure& t, const Enclosure* x, Enclosure* f) = 0;
  virtual Convergence iterate(const Iteration& iteration) = 0;

  Statistics statistics;
};

}  // namespace plgen::detail

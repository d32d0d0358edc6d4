#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "plgen/span.hpp"

namespace plgen {

enum class Method : std::uint8_t {
  automatic,
  trapezoid,  ///< The generalized trapezoidal rule.
  classical,
  midpoint,  ///< The generalized midpoint rule.
  richardson,
  classical_richardson,
  composition,
  nonstiff,  ///< "explicit" on the command line: Taylor series, or Dormand-Prince for large models.
  stiff,
};

/// The name that the command line uses.
const char* to_string(Method method);
std::optional<Method> method_named(std::string_view name);

/// One number for all states, or one for each.
class PerState {
 public:
  PerState() = default;
  PerState(double all) : values_{all} {}
  PerState(std::initializer_list<double> each) : values_(each) {}
  PerState(std::vector<double> each) : values_(std::move(each)) {}

  Span<double> values() const { return values_; }

 private:
  std::vector<double> values_;
};

/// Step sizes are magnitudes; the end time gives the direction.
struct Options {
  Method method = Method::automatic;
  /// A fixed step size, or 0 for steps that meet the tolerances.
  double step = 0;
  double rtol = 1e-6;
  /// Left empty, it follows each state's own magnitude.
  PerState atol;
  /// 0 chooses one.
  double first_step = 0;
  double min_step = 0;
  double max_step = std::numeric_limits<double>::infinity();
  /// For each call of integrate or advance_to. 0 means none for fixed steps, else 100 million.
  Index max_steps = 0;
  /// How closely implicit equations are solved, relative to the state. 0 means to rounding for
  /// fixed steps, and to well within the tolerances otherwise.
  double iteration_tolerance = 0;
  /// Whether a Solution keeps every step. If not, it holds the two ends, in constant memory.
  bool keep_steps = true;
  /// If given, a Solution holds the states at these times between its two ends, in place of its
  /// steps. They must be in the order of the run.
  std::vector<double> times;
};

struct Statistics {
  Method method = Method::automatic;  ///< Never `automatic`, but what that has used most.
  Index steps = 0;
  Index rejected = 0;
  Index kinks = 0;        ///< Switches crossed, jumps included.
  Index evaluations = 0;  ///< Passes through the model, of any kind.
  Index factorizations = 0;
};

}  // namespace plgen

// The relative error that a state gathers as it falls or rises through many powers of ten. For a
// second-order rule it is (h lambda)^2 / 12 for each factor of e. No local tolerance bounds the
// sum, and it does not show beside the state's peak.
#pragma once

#include <cmath>
#include <cstdint>

#include "plgen/detail/step/default_tolerance.hpp"

namespace plgen::detail {

class Drift {
 public:
  explicit Drift(double start = 0) : value_(start), has_risen_(start != 0) {}

  /// Takes in the state after each step of the second solution.
  void follow(double value) {
    highest_ = larger(highest_, std::fabs(value));
    if (has_size(value) && has_size(value_)) {
      has_crossed_ = has_crossed_ || (value < 0) != (value_ < 0);
      way_ += std::fabs(std::log(std::fabs(value / value_)));
    }
    has_vanished_ = has_vanished_ || (has_size(value_) && !has_size(value));
    value_ = value;
  }

  bool has_reached_zero() const { return has_vanished_ || has_crossed_; }

  enum class Excess : std::uint8_t { none, gradual, sudden };

  /// Takes in the run's error at the last such value. Returns whether it is past the part `allowed`
  /// of that value, and how it has got there. `peak` is over the whole run.
  ///
  /// `fastest_growth` is for each factor of e, as a part of what is allowed. An error that grows
  /// faster is sudden, as is that of a state about to reach zero, where no relative error is small.
  Excess judge(double allowed, double fastest_growth, double error, double peak) {
    has_risen_ = has_risen_ || highest_ >= small_part * peak;
    if (has_crossed_ || !has_risen_ || !has_size(value_)) return Excess::none;
    const double excess = error / (allowed * std::fabs(value_));
    if (excess <= well_within) {
      way_ = 0;
      is_sudden_ = false;
    }
    is_sudden_ = is_sudden_ || (excess > 1 && excess > well_within + fastest_growth * way_);
    return !(excess > 1) ? Excess::none : is_sudden_ ? Excess::sudden : Excess::gradual;
  }

 private:
  /// Clear of the least tolerance.
  static bool has_size(double value) { return std::fabs(value) > 1e-250; }

  static constexpr double well_within = 0.5;

  double value_;
  double highest_ = 0;
  double way_ = 0;  // In factors of e, since the error was last well within what is allowed.
  bool has_crossed_ = false;
  bool has_vanished_ = false;
  bool is_sudden_ = false;  // The excess came at once, and the error has not fallen back since.
  bool has_risen_;  // One that starts at zero has no size of its own until it nears its peak.
};

}  // namespace plgen::detail

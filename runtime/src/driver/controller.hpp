// Chooses step sizes. All sizes here are magnitudes.
#pragma once

#include "driver/scales.hpp"

namespace plgen::detail {

/// A proportional-integral controller, which keeps the sizes from oscillating.
class Controller {
 public:
  /// 0 until it has been started.
  double size() const { return size_; }
  void start(double size) {
    size_ = size;
    last_ratio_ = 1;
    just_rejected_ = false;
  }

  /// `ratio` is the error of a step of size `taken` in units of the tolerance.
  void accept(double taken, double ratio, int order);
  void reject(double taken, double ratio, int order);

 private:
  double size_ = 0;
  double last_ratio_ = 1;
  bool just_rejected_ = false;
};

/// A first size, from the rate and its change over a small Euler step. `probe` is scratch.
double first_step_size(System& system, const Scales& scales, const Point& start, double span,
                       int order, Point& probe);

}  // namespace plgen::detail

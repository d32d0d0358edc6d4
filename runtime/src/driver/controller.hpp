// Chooses step sizes. All sizes here are magnitudes.
#pragma once

#include "driver/scales.hpp"

namespace plgen::detail {

/// log2 and exp2 to a part in a thousand, which is plenty for a step size and a tenth of the cost.
inline double rough_log2(double x) {
  const double bits = static_cast<double>(bits_of(x)) * 0x1p-52;
  const double fraction = static_cast<double>(bits_of(x) & ((std::int64_t{1} << 52) - 1)) * 0x1p-52;
  return bits - 1023 + fraction * (1 - fraction) * (0.4229 - 0.1592 * fraction);
}

inline double rough_exp2(double x) {
  const double biased = 1023 + smaller(larger(x, -1000.0), 1000.0);
  const double fraction = biased - static_cast<double>(static_cast<int>(biased));
  const auto bits = static_cast<std::int64_t>((biased - fraction * (1 - fraction) * (0.3045 + 0.0782 * fraction)) * 0x1p52);
  double result = 0;
  std::memcpy(&result, &bits, sizeof result);
  return result;
}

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
double first_step_size(System& system, const Scales& scales, const Point& start, double span, int order,
                       Point& probe);

}  // namespace plgen::detail

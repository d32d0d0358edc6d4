#include "high_order/kink_noise.hpp"

#include <algorithm>
#include <cmath>

namespace plgen::detail {

KinkNoise::KinkNoise(const Sizes& sizes) : levels_(sizes.kinks) { probe_.resize(sizes); }

// The shifts follow no pattern that a difference of neighbours would cancel. A switch that is pure
// rounding takes a few tries to show it.
const double* KinkNoise::measure(System& system, const Scales& scales, const Point& at) {
  constexpr int tries = 4;
  constexpr double gain = 16;
  constexpr double golden = 0.6180339887498949;
  std::fill(levels_.begin(), levels_.end(), 0.0);
  double phase = 0;
  for (int attempt = 1; attempt <= tries; ++attempt) {
    probe_.t = at.t * (1 + attempt * epsilon);
    for (Index i = 0; i < at.x.size(); ++i) {
      phase += phase < 1 - golden ? golden : golden - 1;
      const double size = std::fabs(at.x[i]);
      probe_.x[i] =
          at.x[i] + (2 * phase - 1) * (scales.allowed(i, size) / gain + 4 * epsilon * size);
    }
    system.evaluate(probe_);
    for (Index k = 0; k < levels_.size(); ++k) {
      const double level = gain * std::fabs(probe_.z[k] - at.z[k]);
      if (level > levels_[k] && level < infinity) levels_[k] = level;
    }
  }
  return levels_.data();
}

}  // namespace plgen::detail

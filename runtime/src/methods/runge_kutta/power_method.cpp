#include "methods/runge_kutta/power_method.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/clones.hpp"
#include "base/golden_sequence.hpp"

namespace plgen::detail {
namespace {

// Its square is near the rounding of a double, also once it is spread over many states.
constexpr double probe_length = 1e-6;
// Where the eigenvalues fill an interval, the estimate lacks about 1 / (2 k) after k rounds, and so
// changes by this much when it lacks a tenth.
constexpr double settled_change = 0.02;
// A complex pair never settles.
constexpr int most_power_rounds = 16;

/// A state's size is the largest that it has been, or its tolerance while it is at rest.
struct Scales {
  const double *peaks, *atol;
  double operator[](Index i) const { return peaks[i] + atol[i]; }
};

PLGEN_CLONED void displace(const Point& at, Scales scales, const double* direction,
                           double* __restrict x) {
  const double* x0 = at.x.data();
  for (Index i = 0; i < at.x.size(); ++i) x[i] = x0[i] + probe_length * scales[i] * direction[i];
}

PLGEN_CLONED void take_difference(const Point& at, Scales scales, const double* f,
                                  double* __restrict difference) {
  const double* f0 = at.f.data();
  for (Index i = 0; i < at.x.size(); ++i) difference[i] = (f[i] - f0[i]) / scales[i];
}

/// Returns the length that it had.
PLGEN_CLONED double normalize(double* v, Index n) {
  // Separate sums vectorize under strict floating point.
  constexpr Index width = 8;
  std::array<double, width> sums{};
  Index i = 0;
  for (; i + width <= n; i += width) {
    for (Index k = 0; k < width; ++k) sums[static_cast<std::size_t>(k)] += v[i + k] * v[i + k];
  }
  for (; i < n; ++i) sums[0] += v[i] * v[i];
  const double length = std::sqrt(std::accumulate(sums.begin(), sums.end(), 0.0));
  const double factor = 1 / length;
  for (i = 0; i < n; ++i) v[i] *= factor;
  return length;
}

}  // namespace

PowerMethod::PowerMethod(const Context& context)
    : system_(context.system),
      tolerances_(context.tolerances),
      direction_(system_.sizes().states) {}

void PowerMethod::measure(const Point& at, double* scratch) {
  const Index n = direction_.size();
  if (!is_narrow_) {
    GoldenSequence sequence;
    const double spread = 2 / std::sqrt(static_cast<double>(n));
    for (double& entry : direction_) entry += spread * (sequence.next() - 0.5);
    normalize(direction_.data(), n);
  }
  const Scales scales{tolerances_.peaks(), tolerances_.atol()};
  double last = is_narrow_ ? radius_ : 0.0;
  for (int round = 1; round <= most_power_rounds; ++round) {
    displace(at, scales, direction_.data(), scratch);
    system_.rate(at.t, scratch, at.z.data(), scratch + n);
    take_difference(at, scales, scratch + n, direction_.data());
    const double growth = normalize(direction_.data(), n) / probe_length;
    is_narrow_ = growth > 0 && growth < infinity;
    if (!is_narrow_) return std::fill(direction_.begin(), direction_.end(), 0.0);
    const bool is_settled = std::fabs(growth - last) <= settled_change * growth;
    if (is_settled || round == most_power_rounds) {
      radius_ = is_settled ? growth : std::sqrt(growth * last);
      return;
    }
    last = growth;
  }
}

}  // namespace plgen::detail

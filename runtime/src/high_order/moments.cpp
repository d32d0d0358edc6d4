#include "high_order/moments.hpp"

#include <cmath>
#include <utility>

#include "high_order/first_dip.hpp"

namespace plgen::detail {

MomentCorrection::MomentCorrection(System& system) : system_(system), kinks_(system.sizes().kinks) {
  probe_.resize(system.sizes());
  start_slopes_.resize(probe_.z.size());
  end_slopes_.resize(probe_.z.size());
  for (Vector<double>& shifts : shifts_) shifts.resize(kinks_);
  crossings_.reserve(2 * kinks_);
}

namespace {
/// The part of a step over which slopes are differenced.
constexpr double nudge = 0x1p-20;
}  // namespace

/// Leaves the switches a nudge further on in `slopes`.
void MomentCorrection::find_slopes(const Point& at, double h, const double* signs, Vector<double>& slopes) {
  probe_.t = at.t + nudge * h;
  for (Index i = 0; i < at.x.size(); ++i) probe_.x[i] = at.x[i] + nudge * h * at.f[i];
  system_.evaluate_signed(probe_, signs, nullptr);
  std::swap(probe_.z, slopes);
}

// Three Gauss points integrate a cubic times a quadratic exactly.
void MomentCorrection::add_moments(Index kink, const std::array<double, 4>& margin, int direction) {
  constexpr std::array<std::pair<double, double>, 3> gauss = {{{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}};
  double at = 0;
  for (int dips = 0; dips < 2 && at < 1; ++dips) {
    const auto next_root = [&](double sign) {
      const auto [c0, c1, c2, c3] = margin;
      const std::array<double, 4> shifted = {at > 0 ? 0.0 : sign * c0, sign * (c1 + at * (2 * c2 + 3 * at * c3)), sign * (c2 + 3 * at * c3), sign * c3};
      const std::optional<Dip> dip = first_dip(shifted, 1 - at);
      return dip ? at + dip->root : 1.0;
    };
    const double begin = at = next_root(1);
    if (begin >= 1) return;
    at = larger(at, 1e-300);
    const double end = at = next_root(-1);
    crossings_.push_back({kink, begin, direction});
    if (end < 1) crossings_.push_back({kink, end, -direction});
    for (const auto& [node, weight] : gauss) {
      const double tau = begin + node * (end - begin);
      const double share = -2 * weight * (end - begin) * evaluate_polynomial(margin, tau);
      shifts_[0][kink] += share;
      shifts_[1][kink] += share * (1 - tau);
      shifts_[2][kink] += share * 0.5 * (1 - tau) * (1 - tau);
    }
  }
}

void MomentCorrection::apply(const Point& from, double h, Point& to) {
  for (const Crossing& crossing : crossings_) {
    for (Vector<double>& shifts : shifts_) shifts[crossing.kink] = 0;
  }
  crossings_.clear();
  find_slopes(from, h, from.z.data(), start_slopes_);
  find_slopes(to, h, from.z.data(), end_slopes_);
  for (Index k = 0; k < kinks_; ++k) {
    const double z0 = from.z[k];
    const double z1 = to.z[k];
    const double slope0 = (start_slopes_[k] - z0) / nudge;
    const double slope1 = (end_slopes_[k] - z1) / nudge;
    // A cubic lies within its four control points.
    const std::int64_t sides = (bits_of(z0) ^ bits_of(z0 + slope0 / 3)) | (bits_of(z0) ^ bits_of(z1 - slope1 / 3)) | (bits_of(z0) ^ bits_of(z1));
    if (sides >= 0 && z0 != 0) continue;
    const double sign = z0 < 0 ? -1 : 1;
    const double rise = z1 - z0;
    add_moments(k, {sign * z0, sign * slope0, sign * (3 * rise - 2 * slope0 - slope1), sign * (slope0 + slope1 - 2 * rise)}, z0 < 0 ? 1 : -1);
  }
  if (crossings_.empty()) return;

  system_.evaluate(to);
  probe_.t = to.t;
  probe_.x = to.x;
  for (std::size_t term = terms; term-- > 0;) {
    system_.evaluate_signed(probe_, to.z.data(), shifts_[term].data());
    for (Index i = 0; i < to.x.size(); ++i) probe_.x[i] = to.x[i] + h * (probe_.f[i] - to.f[i]);
  }
  std::swap(to.x, probe_.x);
  system_.evaluate(to);
}

}  // namespace plgen::detail

#include "high_order/moments.hpp"

#include <cmath>
#include <utility>

#include "clones.hpp"
#include "plgen/detail/first_dip.hpp"

namespace plgen::detail {

MomentCorrection::MomentCorrection(System& system) : system_(system), kinks_(system.sizes().kinks) {
  probe_.resize(system.sizes());
  start_slopes_.resize(probe_.z.size());
  end_slopes_.resize(probe_.z.size());
  for (Vector<double>& shifts : shifts_) shifts.resize(kinks_);
}

void MomentCorrection::reserve() {
  crossings_.reserve(4 * kinks_);
  suspects_.reserve(kinks_);
}

namespace {
/// The part of a step over which slopes are differenced.
constexpr double nudge = 0x1p-20;

/// result = x + h (f - less), where `less` may be null.
PLGEN_CLONED void move_along(const Vector<double>& x, double h, const double* f, const double* less,
                             double* __restrict result) {
  const double* from = x.data();
  const Index n = x.size();
  if (less == nullptr) {
    for (Index i = 0; i < n; ++i) result[i] = from[i] + h * f[i];
  } else {
    for (Index i = 0; i < n; ++i) result[i] = from[i] + h * (f[i] - less[i]);
  }
}

/// Lists the switches whose cubic may leave its side: it lies within its four control points.
PLGEN_CLONED void find_suspects(const double* z0, const double* nudged0, const double* z1,
                                const double* nudged1, Index count, double* __restrict lowest,
                                Vector<int>& suspects) {
  for (Index k = 0; k < count; ++k) {
    const double sign = z0[k] < 0 ? -1 : 1;
    const double second = z0[k] + (nudged0[k] - z0[k]) * (1 / (3 * nudge));
    const double third = z1[k] - (nudged1[k] - z1[k]) * (1 / (3 * nudge));
    lowest[k] = smaller(smaller(sign * second, sign * third), sign * z1[k]);
  }
  constexpr Index chunk = 8;
  suspects.clear();
  for (Index first = 0; first < count; first += chunk) {
    constexpr std::array<double, chunk> positive{};
    if (first + chunk <= count && !any_sign_differs(lowest + first, positive.data(), chunk))
      continue;
    for (Index k = first; k < smaller(count, first + chunk); ++k) {
      if (lowest[k] < 0) suspects.push_back(static_cast<int>(k));
    }
  }
}

/// The largest differences of the states and of the rates, in units of the tolerance.
PLGEN_CLONED std::pair<double, double> weighted_differences(const Point& a, const Point& b,
                                                            const Scales& scales) {
  Largest states;
  Largest rates;
  for (Index i = 0, n = a.x.size(); i < n; ++i) {
    const double weight = 1 / scales.allowed(i, std::fabs(b.x[i]));
    states.add(weight * (a.x[i] - b.x[i]));
    rates.add(weight * (a.f[i] - b.f[i]));
  }
  return {states.value(), rates.value()};
}

/// The root of a cubic that falls all the way from 0 to 1, if this is one.
std::optional<double> only_root(const std::array<double, 4>& cubic) {
  const auto [c0, c1, c2, c3] = cubic;
  const double fall = c1 + c2 + c3;
  if (!(c0 + fall < 0 && 2 * std::fabs(c2) + 3 * std::fabs(c3) < -0.5 * c1)) return std::nullopt;
  double x = -c0 / fall;
  for (int round = 0; round < 2; ++round)
    x -= (c0 + x * (c1 + x * (c2 + x * c3))) / (c1 + x * (2 * c2 + 3 * x * c3));
  return smaller(larger(x, 0.0), 1.0);
}

}  // namespace

/// Leaves the switches a nudge further on in `slopes`.
void MomentCorrection::find_slopes(const Point& at, double h, const double* signs,
                                   Vector<double>& slopes) {
  probe_.t = at.t + nudge * h;
  move_along(at.x, nudge * h, at.f.data(), nullptr, probe_.x.data());
  system_.evaluate_signed(probe_, signs, nullptr);
  std::swap(probe_.z, slopes);
}

// Three Gauss points integrate a cubic times a quadratic exactly.
void MomentCorrection::add_moments(Index kink, const std::array<double, 4>& margin, int direction) {
  constexpr std::array<std::pair<double, double>, 3> gauss = {
      {{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}};
  const std::optional<double> single = only_root(margin);
  double at = 0;
  for (int dips = 0; dips < 2 && at < 1; ++dips) {
    const auto next_root = [&](double sign) {
      const auto [c0, c1, c2, c3] = margin;
      const std::array<double, 4> shifted = {at > 0 ? 0.0 : sign * c0,
                                             sign * (c1 + at * (2 * c2 + 3 * at * c3)),
                                             sign * (c2 + 3 * at * c3), sign * c3};
      const std::optional<Dip> dip = first_dip(shifted, 1 - at);
      return dip ? at + dip->root : 1.0;
    };
    const double begin = at = single ? *single : next_root(1);
    if (begin >= 1) return;
    at = larger(at, 1e-300);
    const double end = at = single ? 1.0 : next_root(-1);
    crossings_.push_back({kink, begin, direction});
    if (end < 1) crossings_.push_back({kink, end, -direction});
    for (const auto& [node, weight] : gauss) {
      const double tau = begin + node * (end - begin);
      double share = -2 * weight * (end - begin) *
                     (margin[0] + tau * (margin[1] + tau * (margin[2] + tau * margin[3])));
      for (std::size_t k = 0; k < terms; ++k) {
        shifts_[k][kink] += share;
        share *= (1 - tau) * reciprocals[k + 1];
      }
    }
  }
}

double MomentCorrection::apply(const Point& from, double h, Point& to, const Scales& scales) {
  for (const Crossing& crossing : crossings_) {
    for (Vector<double>& shifts : shifts_) shifts[crossing.kink] = 0;
  }
  crossings_.clear();
  find_slopes(from, h, from.z.data(), start_slopes_);
  find_slopes(to, h, from.z.data(), end_slopes_);
  find_suspects(from.z.data(), start_slopes_.data(), to.z.data(), end_slopes_.data(), kinks_,
                probe_.z.data(), suspects_);
  for (const int k : suspects_) {
    const double z0 = from.z[k];
    const double z1 = to.z[k];
    const double slope0 = (start_slopes_[k] - z0) / nudge;
    const double slope1 = (end_slopes_[k] - z1) / nudge;
    const double sign = z0 < 0 ? -1 : 1;
    const double rise = z1 - z0;
    add_moments(k,
                {sign * z0, sign * slope0, sign * (3 * rise - 2 * slope0 - slope1),
                 sign * (slope0 + slope1 - 2 * rise)},
                z0 < 0 ? 1 : -1);
  }
  if (crossings_.empty()) return 0;

  system_.evaluate(to);
  probe_.t = to.t;
  probe_.x = to.x;
  for (std::size_t term = terms; term-- > 0;) {
    system_.evaluate_signed(probe_, to.z.data(), shifts_[term].data());
    move_along(to.x, h, probe_.f.data(), to.f.data(), probe_.x.data());
  }
  system_.evaluate(probe_);
  const auto [correction, effect] = weighted_differences(probe_, to, scales);
  std::swap(to, probe_);
  // Each term is the last times h A, and the fourth moment is at most a sixtieth of the first.
  const double growth = correction > 0 ? std::fabs(h) * effect / correction : 0.0;
  return correction * growth * growth * growth / 60;
}

}  // namespace plgen::detail

#include "high_order/signed_scheme.hpp"

#include <cmath>
#include <limits>
#include <utility>

namespace plgen::detail {

SignedScheme::SignedScheme(const Context& context)
    : system_(context.system),
      scales_(context.scales),
      n_(system_.sizes().states),
      kinks_(system_.sizes().kinks) {
  if (!context.allocate_ahead) return;
  finder_.emplace(system_.sizes());
  noise_.emplace(system_.sizes());
  live_.resize(system_.sizes());
  interpolant_ = reserve_interpolant(n_, nullptr);
  crossings_.reserve(4 * kinks_);
}

void SignedScheme::begin_attempt(bool will_stop, Accuracy accuracy) {
  will_stop_ = will_stop;
  is_controlled_ = accuracy == Accuracy::tolerance;
  has_interpolant_ = false;
}

void SignedScheme::measure(const Point& point, double* margins) const {
  for (Index k = 0; k < kinks_; ++k) {
    const double z = point.z[k];
    margins[k] = signs_[k] < 0 ? -z - std::numeric_limits<double>::min() : z;
  }
  for (Index k = 0; k < kinks_ && slack_ != nullptr; ++k) margins[k] += slack_[k];
}

void SignedScheme::list_crossings(const Point& from, const Point& to, Vector<Crossing>& crossings) {
  find_crossings(from.z.data(), to.z.data(), kinks_, crossings);
}

const Interpolant& SignedScheme::interpolant(const Segment& segment) {
  if (std::exchange(has_interpolant_, true)) return interpolant_;
  interpolate(segment, !will_stop_ && !crossings_.empty(), interpolant_);
  return interpolant_;
}

/// Null unless a sign has changed, and the rate at the end hardly depends on that.
const double* SignedScheme::find_slack(const Segment& segment) {
  const auto& [from, h, to] = segment;
  if (!is_controlled_ || !any_sign_differs(from.z.data(), to.z.data(), kinks_)) return nullptr;
  live_ = to;
  system_.evaluate(live_);
  for (Index i = 0; i < n_; ++i) live_.f[i] = std::fabs(h * (live_.f[i] - to.f[i]));
  if (!(scales_.error_ratio(from, to, live_.f.data()) < 0.01)) return nullptr;
  if (!noise_) noise_.emplace(system_.sizes());
  return noise_->measure(system_, scales_, live_);
}

bool SignedScheme::cut_at_kink(const Point& from, double& h, Point& to) {
  // The error of going past a kink is of the square of this.
  constexpr double resolution = 1e-8;
  signs_ = from.z.data();
  if (!finder_) finder_.emplace(system_.sizes());
  const Segment segment{from, h, to};
  const std::optional<double> part =
      finder_->find(*this, segment, interpolant(segment), resolution);
  if (!part) return false;
  interpolant_.shorten(*part, n_);
  std::swap(to, finder_->point());
  h = to.t - from.t;
  return true;
}

void SignedScheme::accept(const Point& from, double& h, Point& to) {
  constexpr double memory = 0.25;
  list_crossings(from, to, crossings_);
  auto met = static_cast<double>(crossings_.size());
  const double whole = h;
  slack_ = will_stop_ ? find_slack({from, h, to}) : nullptr;
  const bool is_cut = will_stop_ && cut_at_kink(from, h, to);
  const bool has_strayed = is_cut || slack_ != nullptr;
  // With signs held, the switch of a jump may round otherwise, and it may be exactly zero.
  if (has_strayed || system_.sizes().jumps > 0) system_.evaluate(to);
  if (has_strayed) {
    find_crossings(from.z.data(), to.z.data(), kinks_, crossings_);
    // Stops that come at once, one after another, count as many.
    met = is_cut ? larger(met, smaller(0.25 * whole / h, 2.0)) : 0.0;
  }
  density_ += memory * (smaller(met, 8.0) - density_);
}

}  // namespace plgen::detail

#include "driver/foresight.hpp"

#include <cmath>

namespace plgen::detail {

Foresight::Foresight(System& system)
    : system_(system),
      switches_(system.sizes().kinks + system.sizes().jumps, 0.5),
      forcings_(system.sizes().forcings),
      sizes_(forcings_.size()) {}

void Foresight::enclose(Interval window) {
  system_.foresee({window, 1.0, 0.0, 0.0}, switches_.data(), forcings_.data());
}

double Foresight::assess(Interval window) {
  enclose(window);
  for (Index k = watch_ == Watch::jumps ? system_.sizes().kinks : 0; k < switches_.size(); ++k) {
    const Enclosure& z = switches_[k];
    if (!(z.along.low < 0 && z.along.high > 0)) continue;
    const SwitchKind kind = system_.site(k).kind;
    const bool may_cross = kind == SwitchKind::floor
                               ? std::floor(z.value.low) != std::floor(z.value.high)
                               : z.value.low < 0 && z.value.high > 0;
    if (may_cross && kind != SwitchKind::point) return 0;
  }
  // Within one step a forcing may change by a few times its size. Stages then fall on any pulse.
  constexpr double most_change = 4;
  double largest = infinity;
  for (Index k = 0; k < forcings_.size() && watch_ == Watch::all; ++k) {
    const double rate = forcings_[k].along.magnitude();
    if (rate < infinity && sizes_[k] > 0)
      largest = smaller(largest, most_change * sizes_[k] / rate);
  }
  return largest;
}

void Foresight::measure_run(double from, double to) {
  run_ = between(from, to);
  enclose(run_);
  for (Index k = 0; k < sizes_.size(); ++k)
    sizes_[k] = larger(sizes_[k], forcings_[k].value.magnitude());
}

void Foresight::look_ahead(double t, double end, double size) {
  if (!run_.contains(t) || !run_.contains(end)) measure_run(t, end);
  const double span = std::fabs(end - t);
  size = smaller(size, span);
  // Where a switch only grazes zero, no window would ever be narrow enough.
  const double narrowest = larger(1e-9 * (run_.high - run_.low), 8 * epsilon * std::fabs(t));
  for (reach_ = smaller(larger(4 * reach_, size), span);;
       reach_ = reach_ > size ? larger(reach_ / 4, size) : reach_ / 2) {
    known_ = between(t, reach_ == span ? end : t + std::copysign(reach_, end - t));
    largest_ = assess(known_);
    if (reach_ <= narrowest) largest_ = larger(largest_, reach_);
    if (largest_ >= smaller(size, 0.5 * reach_)) return;
  }
}

}  // namespace plgen::detail

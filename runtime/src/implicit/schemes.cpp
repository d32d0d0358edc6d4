#include "implicit/schemes.hpp"

#include <cmath>
#include <utility>

namespace plgen::detail {

ImplicitScheme::ImplicitScheme(const Context& context, std::unique_ptr<Rule> rule)
    : system_(context.system),
      solver_(context, std::move(rule)),
      interpolant_(reserve_interpolant(system_.sizes().states, model())),
      scales_(context.scales),
      crossing_capacity_(model() != nullptr ? model()->deviations.crossing_capacity()
                                            : system_.sizes().kinks),
      bend_capacity_(model() != nullptr ? model()->deviations.bend_capacity() : 0) {
  crossings_.reserve(crossing_capacity_);
  sharpened_.reserve(crossing_capacity_);
  probe_.resize(system_.sizes());
}

Span<Crossing> ImplicitScheme::crossings(const Segment& segment) {
  if (model() != nullptr) return model()->deviations.crossings();
  find_crossings(segment.from.z.data(), segment.to.z.data(), system_.sizes().kinks, crossings_);
  return crossings_;
}

const Interpolant& ImplicitScheme::interpolant(const Segment& segment) {
  interpolate_cubic(segment, model(), interpolant_);
  return interpolant_;
}

Span<Crossing> ImplicitScheme::sharpen(const Segment& segment, Span<Crossing> crossings) {
  if (crossings.empty()) return {};
  interpolant(segment).evaluate(segment, 0.5, probe_.x.data());
  probe_.t = 0.5 * (segment.from.t + segment.to.t);
  system_.evaluate(probe_);

  sharpened_.clear();
  for (Crossing crossing : crossings) {
    const double z0 = segment.from.z[crossing.kink];
    const double z1 = segment.to.z[crossing.kink];
    const double bulge = 4 * probe_.z[crossing.kink] - 2 * (z0 + z1);
    // A switch that a nested one has bent is no parabola.
    const bool straight = crosses(z0, z1) && crossing.at == z0 / (z0 - z1);
    if (straight && std::fabs(bulge) < std::fabs(z1 - z0)) {
      const double slope = z1 - z0 + bulge;
      crossing.at =
          -2 * z0 / (slope + std::copysign(std::sqrt(slope * slope + 4 * bulge * z0), slope));
    }
    sharpened_.push_back(crossing);
  }
  return sharpened_;
}

}  // namespace plgen::detail

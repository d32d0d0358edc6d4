// A branch whose arms meet is a jump all the same if the compiler could not prove it. Its switch
// may then stay at zero but for noise, as a difference of two equal states does, and would end
// every step. One that has changed sides several times without changing the states or the rates is
// allowed to stray over zero by its noise.
#pragma once

#include <optional>

#include "step/candidate.hpp"
#include "step/switch_noise.hpp"

namespace plgen::detail {

class Hovering {
 public:
  Hovering(System& system, const Tolerances& tolerances, bool allocate_ahead);

  /// How far a jump's switch may stray over zero.
  double slack(Index jump) const { return slack_[jump]; }

  /// Whether the states and rates after the event that ends `step` are so near those before it that
  /// the difference would not matter over a step of `size`.
  bool is_seamless(const Candidate& step, double size);
  void count_crossing(Index jump, bool is_seamless);

  /// Brings the slack up to date at `point`. `distance(jump)` is how far a switch is from zero.
  template <class Distance>
  void follow(const Point& point, Distance distance) {
    if (!is_any_allowed_) return;
    if (!noise_) noise_.emplace(system_.sizes());
    const double* levels = noise_->measure(system_, tolerances_, point) + system_.sizes().kinks;
    is_any_allowed_ = false;
    for (Index k = 0; k < slack_.size(); ++k) {
      if (!is_allowed(k)) continue;
      const bool hovers = distance(k) <= levels[k];
      slack_[k] = hovers ? levels[k] : 0.0;
      if (!hovers) seamless_crossings_[k] = 0;
      is_any_allowed_ = is_any_allowed_ || hovers;
    }
  }

 private:
  /// A true jump can give two in a row, as it goes from exactly zero to the side that zero counts
  /// for, and back.
  static constexpr int least_crossings = 3;
  bool is_allowed(Index jump) const { return seamless_crossings_[jump] >= least_crossings; }

  System& system_;
  const Tolerances& tolerances_;
  std::optional<SwitchNoise> noise_;
  Vector<double> slack_, errors_;
  Vector<int> seamless_crossings_;  // In a row.
  bool is_any_allowed_ = false;
};

}  // namespace plgen::detail

// How large an error, or a change in an iteration, is for each state. A step is judged by
//
//   max_i |error_i| / (atol_i + rtol * max(|x0_i|, |x1_i|)),
//
// which is (II.4.10) of Hairer, Norsett and Wanner (1993) in the maximum norm, so that no state
// hides among many.
#pragma once

#include <cstdint>

#include "plgen/detail/step/default_tolerance.hpp"
#include "plgen/detail/step/fixed_point.hpp"
#include "plgen/options.hpp"

namespace plgen::detail {

enum class Accuracy : std::uint8_t {
  fixed_step,  ///< Solve to rounding, and try hard: there is no smaller step to fall back on.
  rounding,    ///< Solve to rounding, but leave a hard equation to a smaller step.
  tolerance,   ///< Solve to well within the tolerances, and estimate the error.
};

/// The states whose rates one loop sets.
struct Family {
  double peak = 0;
  Index members = 0;
  Index negative = 0;  ///< How many have been.
  Index positive = 0;
  bool has_borrowers = false;

  /// Then zero is nothing special, even for a member that has yet to reach it.
  bool has_both_signs() const {
    // A few members of the other sign may be another quantity, or a boundary.
    constexpr Index least_members = 8;
    constexpr Index one_in = 4;
    const Index fewer = smaller(negative, positive);
    return fewer >= least_members && one_in * fewer >= members;
  }
};

class Tolerances {
 public:
  Tolerances(const System& system, const Options& options);
  Tolerances(const Tolerances&) = delete;
  Tolerances& operator=(const Tolerances&) = delete;
  ~Tolerances() = default;

  /// Takes in an accepted point.
  void observe(const Point& point);
  /// From now on, zero is nothing special for this state.
  void take_as_signed(Index i);
  /// The largest error in units of its tolerance.
  double error_ratio(const Point& from, const Point& to, const double* error) const;
  /// By how much, at the most, a tolerance tightens if a step ends at `cut` in place of `to`.
  double tightening(const Point& from, const Point& to, const Point& cut) const;
  bool has_states_at_rest() const { return automatic_ && has_states_at_rest_; }
  /// Learns from a rejected step how large those are about to be. The step must have been stable.
  void look_ahead(const Point& from, double h, const Point& to, const double* error);

  /// Asks no more of a state than `noise`, what rounding may do to it in a step of `h`. `steps` is
  /// how many the run has taken. Unless the noise `is_sharp`, it counts only for the states that
  /// are nothing else. Returns by how much, at the most, a tolerance has tightened.
  double allow_for_noise(const Point& at, const Vector<double>& noise, double h, double steps,
                         bool is_sharp);
  /// Whether such noise is what limits the accuracy of some state.
  bool is_limited_by_noise() const { return is_limited_by_noise_; }
  /// Whether a state has fallen so far by `point`, or the step has shrunk so far to `h`, that the
  /// noise may be much less than was measured.
  bool has_outlived_noise(const Point& point, double h) const {
    return is_limited_by_noise_ && has_fallen_since_noise(point, h);
  }
  bool is_automatic() const { return automatic_; }

  /// For each state, 1 if it is held to a relative tolerance since it has kept its sign, else 0.
  const double* keeps_sign() const { return keeps_sign_; }
  bool any_keeps_sign() const { return any_keeps_sign_; }
  /// Whether some of its family have no size of their own yet, and borrow one.
  bool is_among_borrowers(Index i) const { return among_borrowers_[i] != 0; }
  /// A size that is negligible beside what a state has been.
  double beside_peak(Index i) const { return rtol_ * small_part * peaks_[i]; }
  /// How far below that the error allowed at `x` is: from 1 down to 0 for a state at its noise.
  double depth(Index i, double x) const {
    if (noise_[i] > 0) return 0;
    return automatic_ && allowed(i, x) < beside_peak(i) ? allowed(i, x) / beside_peak(i) : 1.0;
  }

  IterationTolerance iteration_tolerance(Accuracy accuracy) const;
  /// For each state, the size by whose last digits an iteration may stall and still be done. That
  /// is its peak, unless it is followed to any depth.
  const double* stall_scales(Accuracy accuracy) const {
    return automatic_ && accuracy != Accuracy::fixed_step ? own_scales_ : peaks_;
  }
  const double* peaks() const { return peaks_; }
  const double* atol() const { return atol_; }
  double rtol() const { return rtol_; }
  /// The error allowed in state i at the magnitude `x`.
  double allowed(Index i, double x) const { return atol_[i] + rtol_ * x; }

 private:
  /// Neighbouring states of one family.
  struct Run {
    Index family, begin, size;
  };

  bool has_fallen_since_noise(const Point& point, double h) const;
  void drop_expectations(const Point& point);
  void update_families();
  void update_rounding_floors(Index i);
  void update_atol();

  Index n_;
  double rtol_;
  double iteration_rtol_;
  bool automatic_;
  bool has_states_at_rest_ = true;
  bool any_keeps_sign_ = false;
  bool is_limited_by_noise_ = false;
  bool has_borrowers_ = false;
  Vector<Run> runs_;
  Vector<Family> families_;
  Vector<double> columns_;  // Holds the arrays below, which a short run would be slow to allocate.
  double *lowest_{}, *highest_{}, *peaks_{}, *shares_{}, *family_peaks_{}, *keeps_sign_{},
      *own_scales_{};
  double *expected_{}, *most_expected_{}, *noise_{}, *among_borrowers_{};
  double* noisy_sizes_{};  // What the states were when their noise was measured, or 0.
  double *expected_rates_{}, *expected_times_{};  // At the end of the step that was the guide.
  double noise_step_ = 0;  // The size of the step that the noise was measured for.
  double expected_from_ = 0;
  double expected_until_ = 0;
  double *atol_{}, *tolerance_floor_{};
  double *rounding_floor_{}, *controlled_floor_{};  // For fixed steps, and under error control.
  Index observed_ = 0;
};

}  // namespace plgen::detail

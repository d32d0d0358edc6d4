// The one place that says which scheme makes a step, and what it does about kinks.
//
//   stiff      Radau IIA, or under error control BDF where StiffWork favours that
//   explicit   Taylor series or a Runge-Kutta method of order 5 or 8, as OrderChoice says; or
//              the stabilized method, while a StiffnessSwitch has that on
//   auto       one of those two, as another such switch says
//   any other  the trapezoidal rule, which `auto` also takes for fixed steps
#pragma once

#include <memory>
#include <optional>

#include "control/kink_policy.hpp"
#include "control/order_choice.hpp"
#include "control/stiffness_switch.hpp"

namespace plgen::detail {

inline bool is_of_second_order(Method method) {
  return method == Method::trapezoid || method == Method::midpoint || method == Method::classical;
}

class MethodSelector {
 public:
  MethodSelector(Context& context, const Options& options);

  /// Has the step made. Where a scheme declines, or fails with its kinks held, another way is
  /// tried.
  void propose(Request request, Candidate& step);

  /// Takes in a step that has met the tolerance after so many attempts. Returns whether the stiff
  /// method takes over.
  bool review(const Candidate& step, Index attempts, double remaining);
  /// Takes in a step that the run has gone on from.
  void accept(const Candidate& step, const Events& events);
  /// For when no step at all can be found. Returns whether there is another method to try.
  bool escape();
  /// The next step does not go on from where the last one ended.
  void restart() { last_->scheme->restart(); }

  /// Whether the next scheme picks its own size under error control, given the most it may take.
  bool picks_size() const { return is_series_next(); }
  int error_order() { return next().scheme->error_order(); }
  /// Whether the last scheme's continuous output is of a lower order than the method's steps.
  bool has_rough_output() const {
    return last_->scheme->has_rough_output() ||
           (orders_.prefers_series() && last_ == &runge_kutta_);
  }
  /// What any of the schemes that have been set up needs.
  Capacity capacity() const;

 private:
  /// A scheme, which is set up on first use.
  struct Slot {
    std::unique_ptr<Scheme> scheme;
    std::optional<KinkPolicy> kinks;  ///< Unless it treats them in its own way.
  };

  /// Its stages magnify rounding, so it stands back while that limits a state's accuracy.
  bool is_stabilized() const {
    return stabilizer_ && stabilizer_->is_on() && !context_.tolerances.is_limited_by_noise();
  }
  bool is_series_next() const {
    return method_ == Method::nonstiff && !is_stabilized() && orders_.prefers_series() &&
           steps_without_series_ == 0;
  }
  Slot& next(bool is_controlled = true);
  Slot& stiff_slot(bool is_controlled);
  void set_up(Slot& slot);
  void follow_switch() { method_ = switch_->is_on() ? Method::stiff : Method::nonstiff; }
  bool has_another_way(const Candidate& step);
  /// For the stiff method. Returns whether that is new.
  bool let_rule_stand_in(int steps);

  Context& context_;
  OrderChoice orders_;
  Method method_;  // Never `automatic`.
  std::optional<StiffnessSwitch> stabilizer_, switch_;
  Slot rule_, series_, runge_kutta_, eighth_order_, stabilized_, collocation_, multistep_;
  Slot* last_ = nullptr;
  Status last_status_ = Status::ok;
  std::optional<bool> favours_bdf_;
  int steps_without_series_ = 0;
  int steps_by_rule_ = 0;  // In place of the stiff method.
  int series_rejections_ = 0;
};

}  // namespace plgen::detail

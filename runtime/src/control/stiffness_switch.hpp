// When a run changes to a remedy for stiffness, and back: by the work that each way takes for a
// unit of time. Work comes from counts of operations, never from a clock, so a run is the same each
// time. The idea is that of Petzold (1983), with a trial in place of a predicted step size.
//
// It starts without the remedy. Once stability holds the steps back, and what is left of the run
// can pay for a trial, it changes. The remedy then keeps an account: what the other way would have
// taken over the same time, which goes with the Jacobian's spectral radius, less what it takes
// itself. It stays until that is overdrawn by the price of a trial. After a loss the next trial
// waits, so that losses stay a small part of the run.
#pragma once

#include <cstdint>

#include "step/scheme.hpp"

namespace plgen::detail {

enum class Remedy : std::uint8_t { stabilized, implicit };

class StiffnessSwitch {
 public:
  StiffnessSwitch(Context& context, Remedy remedy);

  bool is_on() const { return is_on_; }
  /// Whether the remedy has covered more of the time.
  bool is_mostly_on() const { return time_on_ > time_off_; }

  /// Takes in a step that has met the tolerance after so many attempts. Returns whether that turns
  /// the remedy on.
  bool review(const Candidate& step, Index attempts, double remaining) {
    attempts_ = attempts;
    was_on_ = is_on_;
    if (was_on_) return false;
    if (wait_ <= 0) return look_for_stiffness(step, remaining);
    wait_ -= attempts;
    tested_time_ = tested_work_ = 0;
    return false;
  }
  /// Takes in what events have left of that step, and may turn the remedy off.
  void accept(const Candidate& step) {
    (was_on_ ? time_on_ : time_off_) += std::fabs(step.h);
    if (was_on_) keep_account(step);
  }
  /// Another remedy has just been turned on, and is to show its pace first.
  void give_way();
  /// For when no step at all can be found without the remedy. Returns whether it was off.
  bool escape();

 private:
  bool look_for_stiffness(const Candidate& step, double remaining);
  bool can_pay_for_trial(double remaining);
  void keep_account(const Candidate& step);
  double work_of(const Candidate& step, Index attempts) const;

  Context& context_;
  Remedy remedy_;
  bool is_on_ = false;
  double time_off_ = 0;
  double time_on_ = 0;
  Index attempts_ = 0;  // At the last step, as is the next.
  bool was_on_ = false;

  // Of the steps without the remedy that are being tested, or were last.
  Index wait_;  // In attempts.
  int evidence_ = 0;
  double tested_time_ = 0;
  double tested_work_ = 0;
  double step_work_ = 0;

  double trial_price_ = 0;
  double first_radius_ = 0;  // Since the last change, as is what follows.
  double radius_ = 0;
  Index steps_on_ = 0;
  double balance_ = 0;  // Savings count only up to a limit.
  double gain_ = 0;
  double wariness_;  // The multiple of the next loss to wait for.
  bool is_for_good_ = false;
};

}  // namespace plgen::detail

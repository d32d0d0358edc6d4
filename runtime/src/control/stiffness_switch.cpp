#include "control/stiffness_switch.hpp"

#include <cmath>

#include "methods/step_work.hpp"
#include "methods/stiff/work.hpp"

namespace plgen::detail {
namespace {

// The test for stiffness costs about one evaluation, which so many steps hardly notice.
constexpr Index steps_between_tests = 12;
// The stabilized method's steps about double each time, and so are then near their longest.
constexpr Index steps_to_reach_pace = 6;
// A controller at the limit of stability is below it in some steps, so each step that is held there
// outweighs two that are not. Five of those in a row are enough, since a wrong trial costs little.
constexpr int held_weight = 2;
constexpr int enough_evidence = 5 * held_weight;

// What the control, the events and the guards add to an attempt, and for each state.
constexpr double work_around_a_step = 400;
constexpr double work_around_a_state = 6;
// Finding the pattern of the Jacobian and its ordering, once, and for each state.
constexpr double work_of_analysis = 20'000;
constexpr double work_of_analysis_for_a_state = 2'000;

// The first measurement of the radius, and some steps while the stiff components die away.
constexpr double evaluations_in_a_stabilized_trial = 60;

// What is left of the run must cost so many trials. One that fails then adds about a sixth.
constexpr double least_trials_left = 6;
// The run goes on without the remedy for this multiple of what a stint of it has lost. That
// doubles with each loss in a row, until losses are about a percent of the run.
constexpr double wait_for_a_loss = 12;
constexpr double longest_wait_for_a_loss = 96;
// In trials. Savings carry the remedy through a fast phase, such as a spike, but not for
// good.
constexpr double most_savings = 4;
// The spectral radius costs a tenth of an implicit step, and is measured at this period.
constexpr Index steps_between_radii = 4;

}  // namespace

StiffnessSwitch::StiffnessSwitch(Context& context, Remedy remedy)
    : context_(context), remedy_(remedy), wait_(steps_between_tests), wariness_(wait_for_a_loss) {}

void StiffnessSwitch::give_way() {
  wait_ = larger(wait_, steps_to_reach_pace);
  evidence_ = 0;
}

bool StiffnessSwitch::escape() {
  is_for_good_ = true;
  return !std::exchange(is_on_, true);
}

double StiffnessSwitch::work_of(const Candidate& step, Index attempts) const {
  const auto states = static_cast<double>(step.end.x.size());
  return static_cast<double>(attempts) *
         (step.scheme->work() + work_around_a_step + work_around_a_state * states);
}

bool StiffnessSwitch::look_for_stiffness(const Candidate& step, double remaining) {
  tested_time_ += std::fabs(step.h);
  tested_work_ += work_of(step, attempts_);
  evidence_ += step.scheme->is_held_by_stability(step) ? held_weight : -1;
  if (evidence_ >= -1 && evidence_ < enough_evidence) return false;
  const bool is_held = std::exchange(evidence_, 0) > 0;
  wait_ = steps_between_tests;
  // A run that is advanced bit by bit is taken to last as long again.
  if (!is_held || !can_pay_for_trial(larger(remaining, time_off_ + time_on_))) return false;
  step_work_ = work_of(step, 1);
  first_radius_ = balance_ = gain_ = 0;
  steps_on_ = 0;
  is_on_ = true;
  return true;
}

bool StiffnessSwitch::can_pay_for_trial(double remaining) {
  const Sizes& sizes = context_.system.sizes();
  const double budget = remaining * (tested_work_ / tested_time_) / least_trials_left;
  if (remedy_ == Remedy::stabilized) {
    trial_price_ = stabilized_work(sizes, evaluations_in_a_stabilized_trial);
    return budget > trial_price_;
  }
  const double analysis =
      work_of_analysis + work_of_analysis_for_a_state * static_cast<double>(sizes.states);
  if (budget < analysis) return false;
  if (trial_price_ == 0) trial_price_ = StiffWork(sizes, context_.newton_matrix()).trial();
  // The first trial also sets the scheme up, which costs about as much.
  return budget > trial_price_ + (time_on_ == 0 ? analysis : 0.0);
}

void StiffnessSwitch::keep_account(const Candidate& step) {
  if (is_for_good_) return;
  if (remedy_ == Remedy::stabilized) {
    radius_ = step.scheme->spectral_radius();
  } else if (steps_on_++ % steps_between_radii == 0) {
    radius_ = context_.newton_matrix().spectral_radius();
  }
  if (first_radius_ == 0) first_radius_ = radius_;
  const double stiffer = radius_ > 0 ? radius_ / first_radius_ : 0.0;
  const double for_stability = std::fabs(step.h) * stiffer * (tested_work_ / tested_time_);
  // However mild the model, an explicit step is taken to be no longer than an implicit one. The
  // stabilized method has the lowest order, and gets no such credit.
  const double least = remedy_ == Remedy::implicit ? step_work_ : 0.0;
  const double saved = larger(for_stability, least) - work_of(step, attempts_);
  gain_ += saved;
  balance_ = smaller(balance_ + saved, most_savings * trial_price_);
  if (!(balance_ < -trial_price_)) return;
  is_on_ = false;
  if (gain_ < 0) wait_ += static_cast<Index>(wariness_ * -gain_ / step_work_);
  wariness_ = gain_ < 0 ? smaller(2 * wariness_, longest_wait_for_a_loss) : wait_for_a_loss;
}

}  // namespace plgen::detail

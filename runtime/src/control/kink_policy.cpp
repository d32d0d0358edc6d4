#include "control/kink_policy.hpp"

namespace plgen::detail {
namespace {

// The density is a moving average over some four steps. One step with a burst of crossings counts
// for no more than this, so that it is soon forgotten.
constexpr double newest_step_weight = 0.25;
constexpr double most_in_a_step = 8;
// Stops that come at once, one after another, count as many: one for each time that they would fit
// into a quarter of the step, up to a number that makes kinks dense within a few steps.
constexpr double early_stop = 0.25;
constexpr double most_for_a_stop = 2;
// At the limit of stability kinks cost little accuracy, so stops pay only while most steps that
// hold them need no search. If the last eight or so were not, they rest for so long that
// trying again costs a few percent.
constexpr double search_weight = 0.125;
constexpr double most_searches = 0.6;
constexpr int rest = 512;
// With a kink in each step, stops would set the size of the steps, and no longer the tolerance.
constexpr double dense = 1;
// Following nested kinks in a nonlinear model makes a step some five times as dear, and its error
// goes with h^3 in place of h^2. The steps then grow by rtol^(1/3 - 1/2) times a constant, which
// limiters put near a sixth. That makes up for the cost at this tolerance.
constexpr double tight_rtol = 1e-9;

bool pays_to_correct(const Context& context, const Request& request) {
  const Traits& traits = context.system.traits();
  return !traits.nested || traits.piecewise_linear || !request.is_controlled() ||
         context.tolerances.rtol() <= tight_rtol;
}

}  // namespace

KinkPolicy::KinkPolicy(const Context& context, bool can_correct, int pause)
    : context_(context),
      kinks_(context.system.sizes().kinks),
      can_correct_(can_correct),
      pause_(pause) {}

void KinkPolicy::choose(double stiffness, Request& request) {
  const bool is_dense = density_ >= dense;
  request.expects_crossing = is_dense;
  is_stiff_ = stiffness >= stiff_enough;
  if (kinks_ == 0 || paused_steps_ > 0) {
    request.treatment = KinkTreatment::step_over;
  } else if (is_stiff_) {
    // The correction is a series in h lambda, and would diverge.
    request.treatment =
        is_dense || resting_steps_ > 0 ? KinkTreatment::step_over : KinkTreatment::stop;
  } else if (can_correct_ && is_dense && pays_to_correct(context_, request)) {
    request.treatment = KinkTreatment::correct;
  } else {
    request.treatment = is_dense ? KinkTreatment::step_over : KinkTreatment::stop;
  }
  holds_ = request.treatment == KinkTreatment::stop;
}

bool KinkPolicy::release_after(const Candidate& failed) {
  if (failed.request.treatment == KinkTreatment::step_over) return false;
  paused_steps_ = pause_;
  return true;
}

void KinkPolicy::observe(const Events& events) {
  if (paused_steps_ > 0) --paused_steps_;
  if (resting_steps_ > 0) --resting_steps_;
  if (holds_) searches_ += search_weight * ((events.has_searched ? 1 : 0) - searches_);
  if (is_stiff_ && searches_ > most_searches) {
    resting_steps_ = rest;
    searches_ = 0;
  }
  auto met = static_cast<double>(events.kinks);
  if (events.stopped_at_kink)
    met = larger(met, smaller(early_stop * events.proposed_h / events.smooth_h, most_for_a_stop));
  density_ += newest_step_weight * (smaller(met, most_in_a_step) - density_);
}

}  // namespace plgen::detail

#include "control/method_selector.hpp"

#include <cmath>

#include "methods/schemes.hpp"
#include "methods/stiff/work.hpp"

namespace plgen::detail {
namespace {

// Where a scheme is of no use, as a series is for sqrt at 0, another takes so many steps. They can
// grow by eight powers of ten, which leaves the singularity behind.
constexpr int steps_past_singularity = 12;
// After so many rejections in a row the series does not see what it misses, and a smaller step may
// not help.
constexpr int most_series_rejections = 3;
// Steps that go over kinks after one that held them has failed. The stiff method's are longer.
constexpr int explicit_pause = 8;
constexpr int stiff_pause = 4;

}  // namespace

MethodSelector::MethodSelector(Context& context, const Options& options)
    : context_(context), orders_(context.system, options), method_(options.method) {
  // A fixed step gives no warning of stiffness, so it gets a method that is stable at any size.
  if (method_ == Method::automatic) {
    method_ = options.step > 0 ? Method::trapezoid : Method::nonstiff;
    if (options.step == 0) switch_.emplace(context, Remedy::implicit);
  }
  // The sensitivities have no such scheme to follow it with.
  if (method_ == Method::nonstiff && options.step == 0 &&
      !context.system.traits().has_sensitivities)
    stabilizer_.emplace(context, Remedy::stabilized);
  context.system.statistics.method = method_;
  last_ = &next(options.step == 0);
  if (!context.allocate_ahead) return;
  if (method_ == Method::nonstiff && last_ != &runge_kutta_) set_up(runge_kutta_);
  if (method_ == Method::nonstiff && last_ != &eighth_order_ && orders_.may_change())
    set_up(eighth_order_);
  if (stabilizer_) set_up(stabilized_);
  if (switch_) set_up(stiff_slot(true));
  if (switch_ || method_ == Method::stiff) set_up(rule_);
}

[[gnu::noinline]] void MethodSelector::set_up(Slot& slot) {
  if (&slot == &series_) {
    slot.scheme = make_taylor_scheme(context_);
  } else if (&slot == &runge_kutta_) {
    slot.scheme = make_dormand_prince_scheme(context_);
    slot.kinks.emplace(context_, true, explicit_pause);
  } else if (&slot == &eighth_order_) {
    slot.scheme = make_eighth_order_scheme(context_);
  } else if (&slot == &stabilized_) {
    slot.scheme = make_stabilized_scheme(context_);
    slot.kinks.emplace(context_, false, stiff_pause);
  } else if (&slot == &collocation_ || &slot == &multistep_) {
    slot.scheme = &slot == &multistep_ ? make_bdf_scheme(context_) : make_radau_scheme(context_);
    slot.kinks.emplace(context_, false, stiff_pause);
  } else {
    const bool stands_in = method_ == Method::stiff || method_ == Method::nonstiff;
    slot.scheme = make_rule_scheme(stands_in ? Method::trapezoid : method_, context_);
  }
}

MethodSelector::Slot& MethodSelector::stiff_slot(bool is_controlled) {
  if (!favours_bdf_)
    favours_bdf_ = StiffWork(context_.system.sizes(), context_.newton_matrix()).favours_bdf();
  // Sensitivities share the factors of collocation.
  return is_controlled && *favours_bdf_ && !context_.system.traits().has_sensitivities
             ? multistep_
             : collocation_;
}

MethodSelector::Slot& MethodSelector::next(bool is_controlled) {
  Slot& by_stages = is_stabilized()                  ? stabilized_
                    : orders_.prefers_eighth_order() ? eighth_order_
                                                     : runge_kutta_;
  const bool is_stiff = method_ == Method::stiff && steps_by_rule_ == 0;
  Slot& slot = is_series_next()              ? series_
               : method_ == Method::nonstiff ? by_stages
               : is_stiff                    ? stiff_slot(is_controlled)
                                             : rule_;
  if (slot.scheme == nullptr) set_up(slot);
  return slot;
}

void MethodSelector::propose(Request request, Candidate& step) {
  do {
    Slot& slot = next(request.is_controlled());
    if (&slot != last_) slot.scheme->restart();
    last_ = &slot;
    if (slot.kinks)
      slot.kinks->choose(&slot == &stabilized_ ? infinity : slot.scheme->stiffness(), request);
    // It starts anew after each cut, which it cannot afford for each cell of a grid.
    if (&slot == &multistep_ && context_.system.sizes().kinks > many_kinks)
      request.treatment = KinkTreatment::step_over;
    if (&slot == &eighth_order_)
      request.treatment =
          context_.system.sizes().kinks > 0 ? KinkTreatment::stop : KinkTreatment::step_over;
    slot.scheme->propose(request, step);
  } while (has_another_way(step));
  last_status_ = step.status;
}

bool MethodSelector::has_another_way(const Candidate& step) {
  // An iteration that is only slow needs a smaller step, with the kinks held or not.
  if (step.status == Status::no_convergence && step.request.is_controlled() && last_->kinks)
    return false;
  if (last_->kinks) {
    return step.status != Status::ok &&
           (last_->kinks->release_after(step) ||
            (step.status == Status::no_convergence && let_rule_stand_in(1)));
  }
  if (last_ == &eighth_order_ && step.status != Status::ok &&
      step.request.treatment == KinkTreatment::stop) {
    orders_.give_up_eighth_order();
    return true;
  }
  if (last_ != &series_) return false;
  if (step.status == Status::ok && step.request.is_controlled())
    series_rejections_ = step.error_ratio <= 1 ? 0 : series_rejections_ + 1;
  const bool is_blind = series_rejections_ == most_series_rejections;
  if (is_blind) series_rejections_ = 0;
  if (is_blind || step.is_declined) steps_without_series_ = steps_past_singularity;
  return step.is_declined;
}

bool MethodSelector::review(const Candidate& step, Index attempts, double remaining) {
  const bool stabilizes =
      stabilizer_ && method_ == Method::nonstiff && stabilizer_->review(step, attempts, remaining);
  if (!switch_) return false;
  if (stabilizes) switch_->give_way();
  return switch_->review(step, attempts, remaining);
}

void MethodSelector::accept(const Candidate& step, const Events& events) {
  if (step.scheme == nullptr) return restart();
  step.scheme->accept(step);
  if (stabilizer_ && method_ == Method::nonstiff) stabilizer_->accept(step);
  if (switch_) {
    switch_->accept(step);
    follow_switch();
    context_.system.statistics.method = switch_->is_mostly_on() ? Method::stiff : Method::nonstiff;
  }
  if (last_->kinks) last_->kinks->observe(events);
  if (last_ == &runge_kutta_ || last_ == &eighth_order_) orders_.observe(step, events);
  if (steps_by_rule_ > 0) --steps_by_rule_;
  if (last_ == &runge_kutta_ && steps_without_series_ > 0) --steps_without_series_;
}

// Its Newton iteration is safeguarded, and takes the Jacobian anew in each round. That gets past an
// infinite slope, as at the foot of a root.
bool MethodSelector::let_rule_stand_in(int steps) {
  return method_ == Method::stiff && std::exchange(steps_by_rule_, steps) == 0;
}

bool MethodSelector::escape() {
  if (!switch_ || !switch_->escape())
    return last_status_ == Status::no_convergence && let_rule_stand_in(steps_past_singularity);
  follow_switch();
  return true;
}

Capacity MethodSelector::capacity() const {
  Capacity most;
  for (const Slot* slot : {&rule_, &series_, &runge_kutta_, &eighth_order_, &stabilized_,
                           &collocation_, &multistep_}) {
    const Capacity one = slot->scheme != nullptr ? slot->scheme->capacity() : Capacity();
    most = {larger(most.bubble_terms, one.bubble_terms), larger(most.knots, one.knots),
            larger(most.crossings, one.crossings)};
  }
  return most;
}

}  // namespace plgen::detail

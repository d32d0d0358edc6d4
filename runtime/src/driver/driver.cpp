// The driver's life: starting, following the parameters, failing, and reporting a step.
#include "driver/driver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "driver/validation.hpp"

namespace plgen::detail {

Driver::Driver(System& system, Options options, bool allocate_ahead)
    : system_(system), options_(std::move(options)), allocate_ahead_(allocate_ahead) {}

bool Driver::fail(Status status, const char* cause) {
  // A rate of NaN may be the source's way of failing.
  const Outcome of_source = system_.take_failure();
  const bool blames_source =
      !of_source && (status == Status::not_finite || status == Status::no_convergence ||
                     status == Status::step_too_small);
  outcome_ = blames_source ? of_source : Outcome{status, 0, cause, nullptr, {}};
  outcome_.time = current_.t;
  last_h_ = 0;
  remainder_ = {};
  return false;
}

bool Driver::reset(Span<double> x, double t) {
  const char* problem = check_start(x, t, system_.sizes().states);
  if (problem == nullptr || !started_) {
    current_.x.resize(x.size());
    std::copy(x.begin(), x.end(), current_.x.begin());
    current_.t = t;
  }
  if (problem != nullptr) return fail(Status::invalid_input, problem);
  time_error_ = 0;
  start_time_ = t;
  remainder_ = {};
  started_ = true;
  evaluated_ = false;
  controller_.start(0);
  return ready();
}

void Driver::use(Method method) {
  std::unique_ptr<Scheme>& scheme = schemes_[choice_ && method == Method::stiff ? 1 : 0];
  if (scheme == nullptr) scheme = make_scheme(method, {system_, *scales_, allocate_ahead_});
  scheme_ = scheme.get();
  scheme_->restart();
  if (!allocate_ahead_) return;
  kinks_.reserve(scheme_->crossing_capacity() + system_.sizes().jumps);
  if (jumps_) interpolant_.bends.reserve(scheme_->bend_capacity());
}

bool Driver::set_up() {
  const Sizes& sizes = system_.sizes();
  if (const char* problem = check_options(options_, sizes.states))
    return fail(Status::invalid_input, problem);
  current_.resize(sizes);
  previous_.resize(sizes);
  error_.resize(sizes.states);
  scales_.emplace(system_, options_);
  const bool is_fixed = options_.step > 0;
  jumps_.reset();
  foresight_.reset();
  if (sizes.jumps > 0) jumps_.emplace(system_);
  if (jumps_ && allocate_ahead_)
    interpolant_.bubble.reserve((system_.traits().has_series ? highest_order : 3) * sizes.states);
  if (system_.traits().has_foresight) foresight_.emplace(system_);

  // A fixed step gives no warning of stiffness, so it gets a method that is stable at any size.
  Method method = options_.method;
  if (method == Method::automatic)
    method = is_fixed ? Method::trapezoid : choice_.emplace(system_).current();
  if (choice_ && allocate_ahead_) use(Method::stiff);
  use(method);
  system_.statistics.method = method;
  return true;
}

// Brings everything in line with the model's parameters.
bool Driver::ready() {
  if (!started_) return false;
  const Change change = system_.refresh();
  if (change == Change::none && evaluated_) {
    if (!outcome_) outcome_ = {};
    return true;
  }
  evaluated_ = false;
  last_h_ = 0;
  outcome_ = system_.validity();
  outcome_.time = current_.t;
  if (!outcome_ || change == Change::structure) {
    schemes_ = {};
    scheme_ = nullptr;
  }
  if (!outcome_ || (scheme_ == nullptr && !set_up())) return false;
  for (const auto& scheme : schemes_) {
    if (scheme != nullptr && change == Change::values) scheme->follow_parameters();
  }
  scheme_->restart();
  if (foresight_) foresight_->forget();
  system_.take_failure();
  if (jumps_) {
    jumps_->settle(current_);
  } else {
    system_.evaluate(current_);
  }
  if (!std::isfinite(largest_magnitude(current_.f)))
    return fail(Status::not_finite, "the rate is not finite");
  scales_->observe(current_);
  return evaluated_ = true;
}

bool Driver::accepts_end(double end) {
  return ready() &&
         (std::isfinite(end) || fail(Status::invalid_input, "the end time is not finite"));
}

Index Driver::step_limit() const {
  if (options_.max_steps > 0) return options_.max_steps;
  return options_.step > 0 ? std::numeric_limits<Index>::max() : 100'000'000;
}

StepShape Driver::last_step() {
  if (last_h_ == 0) return {current_.t, current_.t, current_.x, current_.x, {}, {}, {}};
  const double direction = std::copysign(1.0, last_h_);
  std::sort(kinks_.begin(), kinks_.end(), [direction](const Kink& a, const Kink& b) {
    return std::pair(direction * a.time, a.index) < std::pair(direction * b.time, b.index);
  });
  for (Kink& kink : kinks_) kink.location = system_.site(kink.index).location;
  const Interpolant& interpolant =
      has_interpolant_ ? interpolant_ : scheme_->interpolant(last_segment());
  return {previous_.t,        current_.t,        previous_.x, current_.x,
          interpolant.bubble, interpolant.bends, kinks_};
}

}  // namespace plgen::detail

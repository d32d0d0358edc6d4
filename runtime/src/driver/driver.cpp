#include "driver/driver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "driver/validation.hpp"

namespace plgen::detail {
namespace {

constexpr const char* rate_not_finite = "the rate is not finite";

const char* cause_of(Status status) {
  return status == Status::not_finite
             ? "the rate is not finite within the next step"
             : "the implicit equation of the next step has no solution that could be found; try a smaller step";
}

}  // namespace

Driver::Driver(System& system, Options options, bool allocate_ahead)
    : system_(system), options_(std::move(options)), allocate_ahead_(allocate_ahead) {}

bool Driver::fail(Status status, const char* cause) {
  outcome_ = {status, current_.t, cause, nullptr, {}};
  last_h_ = 0;
  return false;
}

bool Driver::reset(Span<double> x, double t) {
  if (const char* cause = check_start(x, t, system_.sizes().states)) {
    if (!started_) {
      current_.t = t;
      current_.x.clear();
      current_.x.append(x);
    }
    return fail(Status::invalid_input, cause);
  }
  current_.x.resize(x.size());
  std::copy(x.begin(), x.end(), current_.x.begin());
  current_.t = t;
  time_error_ = 0;
  last_h_ = 0;
  started_ = true;
  evaluated_ = false;
  controller_.start(0);
  return ready();
}

bool Driver::set_up() {
  if (const char* cause = check_options(options_, system_.sizes().states)) {
    return fail(Status::invalid_input, cause);
  }
  Method method = options_.method;
  // A fixed step gives no warning when extrapolation amplifies a stiff mode.
  if (method == Method::automatic) method = options_.step > 0 ? Method::trapezoid : Method::richardson;
  system_.statistics.method = method;
  current_.resize(system_.sizes());
  previous_.resize(system_.sizes());
  error_.resize(system_.sizes().states);
  scheme_ = make_scheme(method, {system_, scales_.emplace(system_, options_), allocate_ahead_});
  if (allocate_ahead_) kinks_.reserve(scheme_->crossing_capacity());
  return true;
}

// Brings everything in line with the model's parameters.
bool Driver::ready() {
  if (!started_) return false;
  const Change change = system_.refresh();
  if (change == Change::none && evaluated_) {
    outcome_.status = Status::ok;
    return true;
  }
  evaluated_ = false;
  last_h_ = 0;
  outcome_ = system_.validity();
  outcome_.time = current_.t;
  if (!outcome_ || change == Change::structure) scheme_.reset();
  if (!outcome_) return false;
  if (scheme_ == nullptr) {
    if (!set_up()) return false;
  } else if (change == Change::values) {
    scheme_->follow_parameters();
  }
  system_.evaluate(current_);
  if (!std::isfinite(largest_magnitude(current_.f))) return fail(Status::not_finite, rate_not_finite);
  scales_->observe(current_);
  return evaluated_ = true;
}

bool Driver::accepts_end(double end) {
  return ready() && (std::isfinite(end) || fail(Status::invalid_input, "the end time is not finite"));
}

Index Driver::step_limit() const {
  if (options_.max_steps > 0) return options_.max_steps;
  return options_.step > 0 ? std::numeric_limits<Index>::max() : 100'000'000;
}

bool Driver::step(double h) {
  if (!ready()) return false;
  if (!std::isfinite(h)) return fail(Status::invalid_input, "the step is not finite");
  if (h == 0) {
    last_h_ = 0;
    return true;
  }
  const double stride = h + time_error_;
  const double end = current_.t + stride;
  const double error = stride - (end - current_.t) + (time_error_ - (stride - h));
  if (!take(h, end)) return false;
  time_error_ = error;
  return true;
}

bool Driver::step_towards(double end) {
  if (!accepts_end(end)) return false;
  if (end == current_.t) return step(0);
  return options_.step > 0 ? fixed_step_towards(end) : controlled_step_towards(end);
}

bool Driver::fixed_step_towards(double end) {
  const double remaining = (end - current_.t) - time_error_;
  // An end that is a multiple of the step but for rounding leaves no sliver.
  const double slack = smaller(1e-9 * options_.step + 4 * epsilon * std::fabs(end), 0.5 * options_.step);
  if (std::fabs(remaining) > options_.step + slack) return step(std::copysign(options_.step, remaining));
  if (!take(remaining, end)) return false;
  time_error_ = 0;
  return true;
}

bool Driver::take(double h, double end) {
  if (end == current_.t) return fail(Status::step_too_small, "the step is too small to advance the time");
  previous_.t = end;
  const Status status = scheme_->attempt(current_, h, previous_, Accuracy::fixed_step);
  if (status != Status::ok) return fail(status, cause_of(status));
  accept(h);
  return true;
}

bool Driver::controlled_step_towards(double end) {
  const double remaining = end - current_.t;
  const int order = scheme_->error_order();
  if (controller_.size() == 0) {
    controller_.start(options_.first_step > 0
                          ? options_.first_step
                          : first_step_size(system_, *scales_, current_, remaining, order, previous_));
  }
  const double smallest = std::max({options_.min_step, 4 * epsilon * std::fabs(current_.t), 1e-100 * std::fabs(remaining)});
  for (;;) {
    const double size = larger(smaller(controller_.size(), options_.max_step), smallest);
    const bool lands = std::fabs(remaining) <= smaller(1.01 * size, larger(options_.max_step, smallest));
    previous_.t = lands ? end : current_.t + std::copysign(size, remaining);
    const double h = previous_.t - current_.t;

    const Status status = scheme_->attempt(current_, h, previous_, Accuracy::tolerance);
    double ratio = infinity;
    if (status == Status::ok) {
      scheme_->estimate({current_, h, previous_}, error_.data());
      ratio = scales_->error_ratio(current_, previous_, error_.data());
    }
    if (ratio <= 1) {
      controller_.accept(std::fabs(h), ratio, order);
      accept(h);
      time_error_ = 0;
      return true;
    }
    ++system_.statistics.rejected;
    if (status == Status::ok) scales_->look_ahead(current_, previous_, error_.data());
    if (size <= smallest || std::fabs(h) <= smallest) {
      controller_.start(0);
      if (status == Status::not_finite) return fail(status, "the rate is not finite, however small the next step");
      return fail(Status::step_too_small, "the smallest step that is allowed does not meet the tolerance");
    }
    controller_.reject(std::fabs(h), ratio, order);
  }
}

void Driver::accept(double h) {
  std::swap(current_, previous_);
  last_h_ = h;
  scales_->observe(current_);

  kinks_.clear();
  for (const Crossing& crossing : scheme_->crossings(last_segment())) {
    // To start on a kink is not to cross it.
    if (crossing.at == 0 && system_.statistics.steps == 0) continue;
    kinks_.push_back({previous_.t + crossing.at * h, crossing.kink, crossing.direction, false, {}});
  }
  ++system_.statistics.steps;
  system_.statistics.kinks += kinks_.size();
}

StepShape Driver::last_step() {
  if (last_h_ == 0) return {current_.t, current_.t, current_.x, current_.x, {}, {}, {}};
  const double direction = std::copysign(1.0, last_h_);
  std::sort(kinks_.begin(), kinks_.end(), [direction](const Kink& a, const Kink& b) {
    return std::pair(direction * a.time, a.index) < std::pair(direction * b.time, b.index);
  });
  for (Kink& kink : kinks_) kink.location = system_.site(kink.index).location;
  const Interpolant& interpolant = scheme_->interpolant(last_segment());
  return {previous_.t, current_.t, previous_.x, current_.x, interpolant.bubble, interpolant.bends, kinks_};
}

}  // namespace plgen::detail

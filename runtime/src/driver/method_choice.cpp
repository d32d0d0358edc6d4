#include "driver/method_choice.hpp"

#include <algorithm>

namespace plgen::detail {
namespace {

constexpr Index steps_between_tests = 20;
constexpr int evidence = 8;
constexpr Index trial_attempts = 30;

}  // namespace

// Linear solves do not vectorize as a large model's explicit step does.
MethodChoice::MethodChoice(const System& system)
    : cost_(system.sizes().states > 32 ? 25 : 8),
      wait_(steps_between_tests),
      next_wait_(static_cast<Index>(cost_) * trial_attempts) {}

bool MethodChoice::change() {
  current_ = current_ == Method::stiff ? Method::nonstiff : Method::stiff;
  window_time_ = 0;
  window_attempts_ = 0;
  held_ = 0;
  return true;
}

bool MethodChoice::escape() {
  explicit_pace_ = 0;
  return current_ == Method::nonstiff && change();
}

bool MethodChoice::observe(double size, Index attempts, bool held_by_stability, double remaining) {
  (current_ == Method::stiff ? stiff_time_ : explicit_time_) += size;
  if (current_ == Method::nonstiff && wait_-- > 0) return false;
  window_time_ += size;
  window_attempts_ += attempts;
  const double pace = window_time_ / static_cast<double>(window_attempts_);

  if (current_ == Method::nonstiff) {
    held_ += held_by_stability ? 2 : -1;
    // A trial must have the time to pay for itself.
    if (held_ >= 2 * evidence && remaining > 4 * cost_ * trial_attempts * pace) {
      explicit_pace_ = pace;
      return change();
    }
    if (held_ >= -1 && held_ < 2 * evidence) return false;
    wait_ = steps_between_tests;
    held_ = 0;
  } else if (window_attempts_ < trial_attempts) {
    return false;
  } else if (pace < cost_ * explicit_pace_) {
    // Trials that fail get rarer, until they take a few percent of the run.
    wait_ = next_wait_;
    next_wait_ = std::min(4 * next_wait_, 32 * static_cast<Index>(cost_) * trial_attempts);
    return change();
  }
  window_time_ = 0;
  window_attempts_ = 0;
  return false;
}

}  // namespace plgen::detail

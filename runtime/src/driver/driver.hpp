// Moves a system through time with a scheme: step sizes, parameters, failures.
#pragma once

#include <memory>
#include <optional>

#include "driver/controller.hpp"
#include "driver/scheme.hpp"

namespace plgen::detail {

class Driver {
 public:
  Driver(System& system, Options options, bool allocate_ahead);

  bool reset(Span<double> x, double t);
  bool step(double h);
  bool step_towards(double end);
  /// Calls `after_step` until it returns false or the end is reached.
  template <class AfterStep>
  bool advance_to(double end, AfterStep after_step) {
    if (!accepts_end(end)) return false;
    for (Index steps = 0; current_.t != end; ++steps) {
      if (steps == step_limit()) return fail(Status::too_many_steps, "the limit on the number of steps is reached");
      if (!step_towards(end)) return false;
      if (!after_step()) break;
    }
    return true;
  }

  const Point& current() const { return current_; }
  const Outcome& outcome() const { return outcome_; }
  StepShape last_step();
  /// The scheme, and the last step as it saw it.
  Scheme& scheme() { return *scheme_; }
  Segment last_segment() const { return {previous_, last_h_, current_}; }

 private:
  bool ready();
  bool accepts_end(double end);
  bool set_up();
  Index step_limit() const;
  bool fixed_step_towards(double end);
  bool controlled_step_towards(double end);
  bool take(double h, double end);
  void accept(double h);
  bool fail(Status status, const char* cause);

  System& system_;
  Options options_;
  bool allocate_ahead_;
  std::optional<Scales> scales_;
  std::unique_ptr<Scheme> scheme_;
  Controller controller_;

  Point current_;
  Point previous_;  // Also where each attempt is made.
  double time_error_ = 0;  // What rounding has taken from the sum of the fixed steps.
  double last_h_ = 0;
  bool started_ = false;
  bool evaluated_ = false;
  Vector<double> error_;
  Vector<Kink> kinks_;
  Outcome outcome_;
};

}  // namespace plgen::detail

// Moves a system through time with a scheme: step sizes, jumps, parameters, failures.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "driver/controller.hpp"
#include "driver/foresight.hpp"
#include "driver/jumps.hpp"
#include "driver/method_choice.hpp"
#include "driver/scheme.hpp"

namespace plgen::detail {

class Driver {
 public:
  Driver(System& system, Options options, bool allocate_ahead);

  bool reset(Span<double> x, double t);
  bool step(double h);
  /// One step, which an event may cut short.
  bool step_towards(double end) { return accepts_end(end) && move_towards(end, end); }
  /// Calls `after_step` until it returns false or the end is reached. `next_stop` gives a time not
  /// to step over, or the end.
  template <class AfterStep, class NextStop>
  bool advance_to(double end, AfterStep after_step, NextStop next_stop) {
    if (!accepts_end(end)) return false;
    for (Index steps = 0, limit = step_limit(); current_.t != end; ++steps) {
      if (steps == limit)
        return fail(Status::too_many_steps, "the limit on the number of steps is reached");
      if (!move_towards(end, next_stop())) return false;
      if (!after_step()) break;
    }
    return true;
  }
  template <class AfterStep>
  bool advance_to(double end, AfterStep after_step) {
    return advance_to(end, after_step, [end] { return end; });
  }

  const Point& current() const { return current_; }
  const Outcome& outcome() const { return outcome_; }
  StepShape last_step();
  /// The scheme that took the last step, and that step as it saw it.
  Scheme& scheme() { return *scheme_; }
  Segment last_segment() const { return {previous_, last_h_, current_}; }
  /// Whether output every `spacing` is better had by landing there than from the continuous output.
  bool prefers_landing(double spacing) const {
    return options_.step == 0 && scheme_->has_rough_output() && spacing > 0.5 * controller_.size();
  }

 private:
  bool ready();
  bool accepts_end(double end);
  bool set_up();
  void use(Method method);
  Index step_limit() const;
  bool move_towards(double end, double stop);
  void plan_fixed_step(double h);
  bool take_fixed_part();
  bool take_controlled_step(double end, double stop);
  double next_size(double end, double bound);
  bool is_minute(double size) const { return size < 1e-6 * longest_h_; }
  void review_method(double h, Index attempts, double end);
  void learn_from_rejection(Status status, double h, bool is_stuck);
  bool give_up(Status last);
  bool hop_over_jump(double direction, double longest);
  bool accept(double h);
  bool finish_step(double h, Span<Crossing> crossings, bool has_interpolant);
  bool fail(Status status, const char* cause);

  System& system_;
  Options options_;
  bool allocate_ahead_;
  std::optional<Scales> scales_;
  std::array<std::unique_ptr<Scheme>, 2> schemes_;  // The second is auto's stiff one.
  Scheme* scheme_ = nullptr;
  std::optional<MethodChoice> choice_;
  bool changes_method_ = false;
  std::optional<Jumps> jumps_;
  std::optional<Foresight> foresight_;
  Controller controller_;

  Point current_;
  Point previous_;  // Also where each attempt is made.
  /// What is left of a fixed step that events have cut into parts.
  struct Remainder {
    double h = 0;
    double end = 0;
    double time_error = 0;
  } remainder_;
  double time_error_ = 0;  // What rounding has taken from the sum of the fixed steps.
  double start_time_ = 0;
  double last_h_ = 0;
  double longest_h_ = 0;
  int setbacks_ = 0;  // Rises while minute steps keep failing.
  bool started_ = false;
  bool evaluated_ = false;
  Vector<double> error_;
  Vector<Kink> kinks_;
  Interpolant interpolant_;  // Of the last step, where the scheme's will not do.
  bool has_interpolant_ = false;
  Outcome outcome_;
};

}  // namespace plgen::detail

// Moves a system through time. It holds the state of a run; the work of a step is in its stages.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "control/error_control.hpp"
#include "control/fixed_control.hpp"
#include "integrator/hybrid.hpp"
#include "readout/readout.hpp"

namespace plgen::detail {

class Integrator final : public RowSource {
 public:
  /// With `allocate_ahead`, no step allocates.
  Integrator(Loops& loops, Options options, bool allocate_ahead);
  Integrator(const Integrator&) = delete;
  Integrator& operator=(const Integrator&) = delete;

  bool reset(Span<double> x, double t);
  bool accepts_end(double end);
  /// Goes on by exactly `h`, in as many parts as events cut that into.
  bool step(double h);
  /// One step, which an event may cut short.
  bool step_towards(double end) { return accepts_end(end) && move_towards(end, end); }
  /// Calls `after_step` until it returns false or the end is reached. `next_stop` gives a time not
  /// to step over, or the end.
  template <class AfterStep, class NextStop>
  bool advance_to(double end, AfterStep after_step, NextStop next_stop) {
    if (!accepts_end(end)) return false;
    for (const Index before = system_.statistics.steps, limit = step_limit(); current_->t != end;) {
      if (system_.statistics.steps - before >= limit)
        return fail(Status::too_many_steps, "the limit on the number of steps is reached");
      if (!move_towards(end, next_stop())) return false;
      if (!after_step()) break;
    }
    return true;
  }

  const Point& current() const { return *current_; }
  const Outcome& outcome() const { return outcome_; }
  /// Null before the first step, and after a failure or a reset.
  Candidate* last_accepted() { return has_last_step_ ? accepted_ : nullptr; }
  /// The same for output. It has no length where that is null.
  StepShape last_step();
  /// The reset at the end of that step or at the start, as a step of no length; or null. That at
  /// the start also carries the slides that begin there.
  const StepShape* last_reset() const { return reset_ ? &*reset_ : nullptr; }
  bool has_changed_state() const { return is_hybrid_ && hybrid_->transitions.has_reset(); }
  /// The slides that have begun or ended there are among these.
  Span<Kink> last_events() const { return events_; }
  Row row() override;
  Row row_at(double t) override;
  Span<double> event_sensitivities() const override;
  /// Over the last step. Null without sensitivities.
  const TangentTrack* tangent_track() const {
    return sensitivities_ != nullptr ? &sensitivities_->track() : nullptr;
  }
  /// Once it has started, for a run that is read only at the ends of its steps.
  void forgo_tangent_track() {
    if (sensitivities_ != nullptr) sensitivities_->forgo_track();
  }
  /// That of last_reset(), before the reset.
  Row row_before_reset();

  /// Whether output every `spacing` is better had by landing there than from the continuous output.
  bool prefers_landing(double spacing) const;

 private:
  bool ready();
  bool set_up();
  bool accepts_direction(double h);
  bool start_hybrid(bool is_new);
  void make_hybrid();
  Index step_limit() const;

  bool move_towards(double end, double stop);
  bool take_fixed_part();
  template <class Control>
  bool take_step(Control& control);
  bool go_on_from(Candidate& step, const Events& events);
  Outcome apply_transition(Candidate& step);
  void follow_transition(Point& point);
  void read_on();
  Row row_of(double t, Span<double> x, Readout::When when);
  void jump_sensitivities();
  void commit(bool ends_at_event);

  bool fail(const Outcome& failure);
  bool fail(Status status, const char* cause) { return fail({status, 0, cause, nullptr, {}}); }

  Loops& loops_;
  System& system_;
  Options options_;
  bool allocate_ahead_;
  std::optional<Tolerances> tolerances_;
  std::optional<Stages> plain_;
  std::unique_ptr<Hybrid> hybrid_;
  std::unique_ptr<Readout> readout_;        // Null without outputs and sensitivities.
  Sensitivities* sensitivities_ = nullptr;  // In that.
  Vector<double> sample_;
  bool is_hybrid_ = false;  // Whether that decides the events. Most runs with jumps never need it.
  Stages* stages_ = nullptr;       // Of the next step,
  Stages* last_stages_ = nullptr;  // and of the last.
  std::optional<StepShape> reset_;
  Span<Kink> events_;
  Vector<double> given_start_;
  StepHistory history_;
  FixedGrid grid_;

  // The two take turns. A step starts on a point of the one before, so no state is ever copied.
  std::array<Candidate, 2> steps_;
  Candidate* accepted_ = steps_.data();
  Candidate* candidate_ = steps_.data() + 1;
  Point* current_ = &accepted_->end;

  bool has_start_ = false;
  bool is_new_start_ = false;
  bool is_evaluated_ = false;  // Whether the current point has its rate, for these parameters.
  bool has_last_step_ = false;
  Outcome outcome_;
  Outcome postponed_;  // The failure at the event where the last step has ended.
};

}  // namespace plgen::detail

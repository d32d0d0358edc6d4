// The derivatives of a run by its directions. They follow its steps and its events, and change
// neither.
#pragma once

#include "readout/outputs.hpp"
#include "readout/sensitivity/saltation.hpp"
#include "readout/sensitivity/variation.hpp"

namespace plgen::detail {

class Sensitivities {
 public:
  Sensitivities(System& system, const Tolerances& tolerances, const Options& options,
                bool allocate_ahead);

  /// At the start, or after a change of the parameters unless `is_new`. `depart` is to follow.
  Outcome start(const Point& point, bool is_new);
  /// Across a step, before its transition. If that fails, they stay at its start.
  Outcome follow(Stages& stages, Candidate& step, Regime& regime, bool ends_at_event);
  /// For a transition that has failed: back to the end of the step, or to its start.
  void revert(bool keeps_step);
  void reset(const Point& point, const double* signs) { saltation_.reset(point, signs, x_); }
  Outcome depart(const Point& point, Regime& regime);

  const TangentTrack& track() const { return variation_.track(); }
  /// For a run that is read only at the ends of its steps.
  void forgo_track() { variation_.forgo_track(); }
  /// Of the time at which the last step has ended. Empty unless that is an event.
  Span<double> of_event() const {
    return is_at_event_ && saltation_.is_notable() ? Span<double>(of_event_) : Span<double>();
  }

  /// At a time in the last step, or else where the run goes on from. The model has the regime, in
  /// which `outputs` has just been evaluated.
  void read(double t, Span<double> x, bool is_in_last_step, Regime& regime, Outputs& outputs,
            double* slopes);

 private:
  Outcome seed(const Point& point);
  Outcome cross(Stages& stages, Candidate& step, bool ends_at_event);
  void differentiate_outputs(double t, Regime& regime, Outputs& outputs);

  System& system_;
  TangentField field_;
  TangentTolerance tolerance_;
  Variation variation_;
  Saltation saltation_;
  Vector<Dual> x_, at_start_, at_end_, sample_, rates_, corner_, outputs_;
  Vector<double> middle_, of_event_;
  double end_time_ = 0;
  bool is_at_event_ = false;
  bool is_at_start_ = false;
};

}  // namespace plgen::detail

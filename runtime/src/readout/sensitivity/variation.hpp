// Carries the sensitivities across a step that the states have taken. They are continuous at a
// kink, but their rate is not, so the step is split at each. Within each piece they take as many
// steps of their own as their tolerance needs, which as a rule is one.
#pragma once

#include "readout/sensitivity/tangent_schemes.hpp"

namespace plgen::detail {

class Variation {
 public:
  Variation(System& system, TangentField& field, TangentTolerance& tolerance, bool allocate_ahead);

  /// The field has entered the step's regime. Leaves `x` at the end of the step, and the field's
  /// signs as they are there. False if no step meets the tolerance.
  bool follow(Stages& stages, Candidate& step, Vector<Dual>& x);
  const TangentTrack& track() const { return track_; }
  void forgo_track() { context_.keeps_track = false; }

 private:
  struct Turn {
    double time;
    Index kink;
  };
  struct Sample {
    double t, z;
  };

  void find_turns(Candidate& step);
  double locate(Candidate& step, Index kink, Sample before, Sample after);
  bool follow_piece(Stages& stages, Candidate& step, double start, double end, Vector<Dual>& x);
  void load_states(Candidate& step, double t, Vector<Dual>& x);
  TangentCollocation& collocation() {
    return collocation_ ? *collocation_ : collocation_.emplace(context_);
  }

  System& system_;
  TangentField& field_;
  TangentTolerance& tolerance_;
  TangentTrack track_;
  TangentContext context_;
  TangentSeries series_;
  TangentRungeKutta runge_kutta_;
  std::optional<TangentCollocation> collocation_;
  Vector<Turn> turns_;
  Point middle_, point_;
  Vector<Dual> next_;
  double size_ = infinity;  // What the last error suggests.
};

}  // namespace plgen::detail

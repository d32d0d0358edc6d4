// The ways to take a step of the variational equation, within a step that the states have taken.
// That is the staggered direct method (Caracotsios and Stewart, 1985), with an error control of its
// own. Each writes its polynomial to the track, and returns its error in units of the tolerance.
#pragma once

#include <optional>

#include "control/stages.hpp"
#include "plgen/detail/step/tangent_track.hpp"
#include "readout/sensitivity/tangent_field.hpp"
#include "readout/sensitivity/tangent_stages.hpp"
#include "readout/sensitivity/tangent_tolerance.hpp"

namespace plgen::detail {

/// Gives the states within a step.
void sample_states(Candidate& step, double t, double* x);

struct TangentStep {
  Stages& stages;
  Candidate& outer;  ///< The states' step.
  double t, h;
  const Dual* from;
  Dual* to;
};

struct TangentContext {
  TangentField& field;
  const TangentTolerance& tolerance;
  TangentTrack& track;
  Vector<Octet> errors;
  bool keeps_track = true;
};

/// The Taylor series of the states, with the tangent of each term. It shortens its step as needed.
class TangentSeries {
 public:
  explicit TangentSeries(TangentContext& context);
  /// `last_size` is that of a step just before, which its series limited; or zero.
  double attempt(TangentStep& step, double last_size);
  Index terms() const { return order_ + 2; }

 private:
  Index order_for_rest(double part) const;
  TangentContext& context_;
  Index order_;
};

/// The pair of Dormand and Prince, on the states and their tangents together.
class TangentRungeKutta {
 public:
  static constexpr int error_order = 5;

  explicit TangentRungeKutta(TangentContext& context) : context_(context) {}
  void reserve();
  double attempt(const TangentStep& step);

 private:
  /// Each is for `count` of the duals, from the `first` on.
  void take_stages(const TangentStep& step, Index first, Index count);
  void write_terms(const TangentStep& step, Index first, Index count, Dual* terms);

  TangentContext& context_;
  Vector<Dual> rates_;
};

/// Radau IIA collocation. Where it spans a whole step of the stiff method, it has that step's
/// stages and factors. Otherwise it factors a matrix of its own.
class TangentCollocation {
 public:
  explicit TangentCollocation(TangentContext& context);
  void reserve(System& system) { own_matrix(system).lanes(); }
  double attempt(const TangentStep& step, bool is_whole);
  int error_order() const { return stages_.tableau().stages + 1; }

 private:
  NewtonMatrix& own_matrix(System& system);
  bool factor(const TangentStep& step, const RadauTableau& tableau);
  /// Gives `x` the values of the states at that part of the step, and returns the time.
  double load_states(const TangentStep& step, double part, Dual* x);
  void start_stages(const TangentStep& step, const RadauTableau& tableau);
  /// Of the context's errors.
  double error_ratio();
  bool iterate(const TangentStep& step);

  TangentContext& context_;
  Index count_;
  TangentStages stages_;
  std::array<std::optional<NewtonMatrix>, 2> matrices_;  // Without surfaces, and with them.
  Lu<ComplexLanes>* factors_ = nullptr;
  Point point_;  // Of the states.
  Vector<Dual> start_rate_, middle_, middle_rate_;
  Vector<Octet> chord_;  // The slope of the last step's.
};

}  // namespace plgen::detail

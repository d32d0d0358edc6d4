// What the integrator needs of a method. A scheme makes steps and measures them. It decides
// nothing: not whether a step is accepted, nor where an event cuts it, nor which scheme makes the
// next.
#pragma once

#include <optional>

#include "plgen/detail/step/loops.hpp"
#include "step/candidate.hpp"
#include "system/newton_matrix.hpp"

namespace plgen::detail {

/// What the schemes of one run share.
class Context {
 public:
  Context(Loops& compiled, const Tolerances& of_run, bool ahead)
      : loops(compiled), system(compiled.system()), tolerances(of_run), allocate_ahead(ahead) {}

  /// The run's one Jacobian and factorization. It is set up on first use.
  NewtonMatrix& newton_matrix() { return matrix_ ? *matrix_ : matrix_.emplace(system); }

  Loops& loops;
  System& system;
  const Tolerances& tolerances;
  /// Whether to set up at once what only some runs need, so that no step allocates.
  bool allocate_ahead;

 private:
  std::optional<NewtonMatrix> matrix_;
};

/// Past this h |lambda| stability holds an explicit step back. It is then so small that kinks cost
/// little accuracy.
inline constexpr double stiff_enough = 2;
/// Among more kinks than this, as in the cells of a grid, a search along a step for where they
/// cross costs several times the step.
inline constexpr Index many_kinks = 32;

class Scheme {
 public:
  Scheme() = default;
  Scheme(const Scheme&) = delete;
  Scheme& operator=(const Scheme&) = delete;
  virtual ~Scheme() = default;

  /// Makes `step` the one requested, with its error if that is under control.
  void propose(const Request& request, Candidate& step) {
    step.begin(request, this);
    step.status = advance(step);
    if (step.status == Status::ok && request.is_controlled()) step.error_ratio = estimate(step);
  }
  /// The run has gone on to the end of the last candidate, or to an event on it.
  virtual void accept(const Candidate& /*step*/) {}
  /// The next step does not go on from where this scheme's last one ended.
  virtual void restart() {}

  // These measure the last candidate, which succeeded.

  /// Writes the step's errors, and returns the largest in units of its tolerance.
  virtual double estimate(Candidate& step) = 0;
  virtual void interpolate(const Candidate& step, Interpolant& result) = 0;
  virtual void list_crossings(Candidate& step) = 0;
  /// Writes a range for each state that holds it along the step, if that is cheaper than from the
  /// interpolant. Returns whether it has.
  virtual bool enclose(const Candidate& /*step*/, Range* /*x*/) const { return false; }
  /// Reduces errors that arise within the step as an implicit scheme does in stiff directions.
  virtual void damp(double* /*errors*/) {}
  /// If it does so by (I - gamma A)^-1 with the model's Jacobian, and is stiffly accurate: gamma.
  virtual double damping_time(const Candidate& /*step*/) const { return 0; }
  /// If the run's NewtonMatrix holds the factors of Radau collocation over just this step: the
  /// number of its stages.
  virtual int factored_stages(const Candidate& /*step*/) const { return 0; }
  /// Whether the error of a state is relative to its size all along the step.
  virtual bool has_relative_error(Index /*state*/) const { return false; }
  /// Whether its own treatment of kinks sees what the switches do between the points it samples.
  virtual bool follows_switches() const { return false; }
  /// Whether stability, not accuracy, is what keeps the step from being larger.
  virtual bool is_held_by_stability(const Candidate& /*step*/) const { return false; }

  /// What the last attempt has cost, in the unit of Sizes::evaluation_work. The integrator's own
  /// work is not part of it.
  virtual double work() const { return 0; }
  /// h |lambda| of the recent steps, where an explicit scheme has a fixed limit for that.
  virtual double stiffness() const { return 0; }
  /// Of the model's Jacobian, where a scheme chooses its stages by that.
  virtual double spectral_radius() const { return 0; }
  /// The size for the next attempt, given the controller's. A scheme knows more than the error: how
  /// its iteration has gone, what a new matrix costs, and which order it is about to take.
  virtual double adjust_size(const Candidate& /*step*/, double size) { return size; }
  /// The power of h that the estimate goes with.
  virtual int error_order() const = 0;
  /// Whether forming the continuous output may evaluate the model.
  virtual bool evaluates_for_output() const { return true; }
  /// Whether the continuous output is of a lower order than the step.
  virtual bool has_rough_output() const { return false; }
  virtual Capacity capacity() const = 0;

 private:
  /// Completes the step's end. A scheme that picks its own size may also set an earlier time.
  virtual Status advance(Candidate& step) = 0;
};

}  // namespace plgen::detail

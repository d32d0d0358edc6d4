// The paper's methods.
#pragma once

#include <memory>

#include "implicit/implicit_solver.hpp"

namespace plgen::detail {

/// What they share: one rule, and the secant model across the whole step for its output.
class ImplicitScheme : public Scheme {
 public:
  ImplicitScheme(const Context& context, std::unique_ptr<Rule> rule);

  void follow_parameters() override { solver_.follow_parameters(); }
  double estimate(const Segment& segment, double* error) override {
    estimate_errors(segment, error);
    return scales_.error_ratio(segment.from, segment.to, error);
  }
  int error_order() const override { return 3; }
  Span<Crossing> crossings(const Segment& segment) override;
  const Interpolant& interpolant(const Segment& segment) override;
  Index crossing_capacity() const override { return crossing_capacity_; }
  Index bend_capacity() const override { return bend_capacity_; }

 protected:
  virtual void estimate_errors(const Segment& segment, double* error) = 0;
  SecantModel* model() { return solver_.rule().model(); }
  /// Moves each crossing to the root of the parabola through its switch's values at the ends and at
  /// the middle of the continuous output, which gains an order over the chord.
  Span<Crossing> sharpen(const Segment& segment, Span<Crossing> crossings);

  System& system_;
  ImplicitSolver solver_;
  Interpolant interpolant_;

 private:
  const Scales& scales_;
  Index crossing_capacity_, bend_capacity_;
  Vector<Crossing> crossings_, sharpened_;
  Point probe_;
};

std::unique_ptr<Scheme> make_plain_scheme(Method method, const Context& context);
std::unique_ptr<Scheme> make_richardson_scheme(const Context& context, std::unique_ptr<Rule> rule);
std::unique_ptr<Scheme> make_composition_scheme(const Context& context);

}  // namespace plgen::detail

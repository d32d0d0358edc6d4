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
  int error_order() const override { return 3; }
  Span<Crossing> crossings(const Segment& segment) override;
  const Interpolant& interpolant(const Segment& segment) override;
  Index crossing_capacity() const override { return crossing_capacity_; }

 protected:
  SecantModel* model() { return solver_.rule().model(); }
  /// Moves each crossing to the root of the parabola through its switch's values at the ends and at
  /// the middle of the continuous output, which gains an order over the chord.
  Span<Crossing> sharpen(const Segment& segment, Span<Crossing> crossings);

  System& system_;
  ImplicitSolver solver_;
  Interpolant interpolant_;

 private:
  Index crossing_capacity_;
  Vector<Crossing> crossings_, sharpened_;
  Point probe_;
};

std::unique_ptr<Scheme> make_plain_scheme(Method method, const Context& context);
std::unique_ptr<Scheme> make_richardson_scheme(const Context& context, std::unique_ptr<Rule> rule);
std::unique_ptr<Scheme> make_composition_scheme(const Context& context);

}  // namespace plgen::detail

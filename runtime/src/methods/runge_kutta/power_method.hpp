// The spectral radius of the model's Jacobian, without the Jacobian: the power method on
//
//   J v = (F(x + sigma v) - F(x)) / sigma,
//
// with the kinks held. It goes on from the direction that it found last, so that one or two rounds
// are usual (Sommeijer, Shampine and Verwer, 1998, section 3).
#pragma once

#include "step/scheme.hpp"

namespace plgen::detail {

class PowerMethod {
 public:
  explicit PowerMethod(const Context& context);

  /// It comes from below. It is 0 until a measurement has succeeded.
  double radius() const { return radius_; }
  /// `scratch` has room for twice the states.
  void measure(const Point& at, double* scratch);
  /// Has the next measurement look in all directions again, as the stiffest part may have moved.
  void widen() { is_narrow_ = false; }

 private:
  System& system_;
  const Tolerances& tolerances_;
  Vector<double> direction_;  // In units of each state's size, and of length 1.
  double radius_ = 0;
  bool is_narrow_ = false;
};

}  // namespace plgen::detail

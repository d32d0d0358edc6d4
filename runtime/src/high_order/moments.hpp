// Corrects a step that held its kinks on their sides for those that crossed within it.
//
// With M_k the moments of what it has missed of each |z|, the state lacks
// Y M_0 + A Y M_1 + A^2 Y M_2, A being the Jacobian at the end. The products come from differences
// of evaluations with shifted kinks, so neither matrix is needed.
//
// That is all for a piecewise linear model. In any other, Y drifts over the step and the rates may
// bend in |z|. Both are of third order, and count as error.
#pragma once

#include "driver/scales.hpp"
#include "high_order/excursions.hpp"

namespace plgen::detail {

class MomentCorrection {
 public:
  explicit MomentCorrection(System& system);
  void reserve() { excursions_.reserve(); }
  void follow_parameters() { excursions_.follow_parameters(); }

  /// They must be those of the step before `apply`.
  Tangents& tangents() { return tangents_; }
  /// `to` is the end of the step on the model with the signs of `from`. It leaves as a point of the
  /// model itself. Returns an estimate of the error that is left, in units of the tolerance, which
  /// is not finite if there is no correction to be had.
  double apply(const Point& from, double h, Point& to, const Scales& scales);
  Span<Crossing> crossings() const { return excursions_.crossings(); }

 private:
  double measure_bend(const Point& from, double h, Point& to, const Scales& scales);
  void find_drift(const Point& from, const Point& to);

  System& system_;
  Excursions excursions_;
  Tangents tangents_;
  Vector<double> drift_;  // Empty where Y is constant.
};

}  // namespace plgen::detail

// Corrects a step that held its kinks on their sides for those that crossed within it.
//
// For each, |z| differs from what the step used by 2 max(-sign z, 0). With z a cubic, the moments
//     M_k = integral of (h - t)^k / k! times that
// are exact, and the state lacks Y M_0 + A Y M_1 + A^2 Y M_2, A being the Jacobian at the end. The
// products come from differences of evaluations with shifted kinks, so no matrix is needed.
#pragma once

#include <array>

#include "driver/interpolant.hpp"
#include "driver/scales.hpp"

namespace plgen::detail {

class MomentCorrection {
 public:
  explicit MomentCorrection(System& system);
  /// Makes room for the most crossings that a step can have.
  void reserve();

  /// `to` is the end of the step on the model with the signs of `from`. It leaves as a point
  /// of the model itself. Returns an estimate of the first term left out, in units of the
  /// tolerance.
  double apply(const Point& from, double h, Point& to, const Scales& scales);
  Span<Crossing> crossings() const { return crossings_; }

 private:
  static constexpr std::size_t terms = 3;

  void find_slopes(const Point& at, double h, const double* signs, Vector<double>& slopes);
  void add_moments(Index kink, const std::array<double, 4>& margin, int direction);

  System& system_;
  Index kinks_;
  Point probe_;
  Vector<double> start_slopes_, end_slopes_;
  std::array<Vector<double>, terms> shifts_;  // M_k / h^(k+1)
  Vector<int> suspects_;
  Vector<Crossing> crossings_;
};

}  // namespace plgen::detail

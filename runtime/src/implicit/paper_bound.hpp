// The error bound of the paper's proposition.
#pragma once

#include "driver/scheme.hpp"
#include "plgen/estimate.hpp"

namespace plgen::detail {

/// a t^2 + b t + c
struct Quadratic {
  double a, b, c;
};

/// The exact integral of the largest magnitude among `quadratics`.
double integrate_maximum_norm(Span<Quadratic> quadratics, double from, double to);

/// Sets the bound and its constants. The interpolant is the piecewise quadratic one.
void bound_error(System& system, const Segment& segment, const Interpolant& interpolant,
                 ErrorEstimate& estimate);

}  // namespace plgen::detail

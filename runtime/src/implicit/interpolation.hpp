// Continuous output for the paper's methods.
#pragma once

#include "driver/scheme.hpp"
#include "plgen/detail/secant_model.hpp"

namespace plgen::detail {

/// Makes room for any step on `model`, which may be null.
Interpolant reserve_interpolant(Index states, const SecantModel* model);

/// The integral of the rate's model along the segment: the paper's piecewise quadratic.
void interpolate_quadratic(const Segment& segment, const SecantModel* model, Interpolant& result);

/// The same bends, on the cubic that gives the right rates at both ends.
void interpolate_cubic(const Segment& segment, const SecantModel* model, Interpolant& result);

}  // namespace plgen::detail

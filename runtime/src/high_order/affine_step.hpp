// The Dormand-Prince step, for a model that is affine once its signs are held. There it is a
// polynomial in the Jacobian, and Horner's rule needs one vector where the stages need six. A large
// model's step waits on memory, so that is faster.
#pragma once

#include "driver/scales.hpp"
#include "high_order/tangents.hpp"

namespace plgen::detail {

/// Completes `to` and both tangents, with the signs of `from`. Writes the size of each state's
/// error if that is too large, and returns the largest in units of its tolerance.
double take_affine_step(System& system, const Point& from, double h, Point& to, Tangents& tangents,
                        const Scales& scales, double* error);

}  // namespace plgen::detail

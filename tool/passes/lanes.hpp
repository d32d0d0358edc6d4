// The Taylor series again, for several cases side by side. Whatever parameters decide is computed
// for one case at a time, as before, and reaches the series through an array with a lane for each.
#pragma once

#include "ir/program.hpp"

namespace plgen::passes {

/// Sets kernels.expand_in_lanes, list_constants and lane_constants, if the model can run in lanes.
void put_in_lanes(ir::Program& program, ir::Kernels& kernels);

}  // namespace plgen::passes

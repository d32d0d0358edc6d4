// The body again, on enclosures in place of the reals that vary, for the error estimator.
#pragma once

#include "ir/program.hpp"

namespace plgen::passes {

ir::Block enclose(ir::Program& program);

/// The same for what depends on time alone: such switches, and the elementals and quotients that
/// may hide a pulse, which it counts in kernels.forcings.
ir::Block foresee(ir::Program& program, ir::Kernels& kernels);

}  // namespace plgen::passes

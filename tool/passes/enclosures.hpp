// The body again, on enclosures in place of the reals that vary, for the error estimator.
#pragma once

#include "ir/program.hpp"

namespace plgen::passes {

ir::Block enclose(ir::Program& program);

}  // namespace plgen::passes

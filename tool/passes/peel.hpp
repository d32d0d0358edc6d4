// Wrap-around indices and tests for a boundary differ from the plain case only in a loop's first
// and last few iterations. This gives those their own loops, and leaves a middle that vectorizes.
#pragma once

#include "ir/statement.hpp"

namespace plgen::passes {

ir::Block peel(ir::Graph& graph, const ir::Block& block);

}  // namespace plgen::passes

// A right-hand side that never asks for n has as many states as its indices reach. Where those are
// constants the size becomes one, so that a small model's loops unroll.
#pragma once

#include "ir/program.hpp"

namespace plgen::passes {

void infer_size(ir::Program& program);

/// Whether a block uses neither n nor a parameter.
bool is_self_contained(const ir::Graph& graph, const ir::Block& block);

}  // namespace plgen::passes

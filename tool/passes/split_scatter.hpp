// A loop that adds a flux to one element and takes it from the next cannot be vectorized: each
// iteration reads what the last one wrote. This computes the fluxes in one loop, and in a second
// gathers those of each element.
#pragma once

#include "ir/statement.hpp"

namespace plgen::passes {

ir::Block split_scatter(ir::Graph& graph, const ir::Block& block);

}  // namespace plgen::passes

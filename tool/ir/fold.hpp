// Constant folding and the canonical forms that let equal expressions meet. It runs as each value
// is made, because the frontend steers by the results, and so also on whatever a pass rewrites.
//
// Reals are never reassociated. Only the sign of a zero, and a NaN that is multiplied by 0 or taken
// from itself, may differ from what the source computes.
#pragma once

#include "ir/graph.hpp"

namespace plgen::ir {

/// Returns a simpler equal value, or else the invalid one. It may reorder the operands.
Value fold(Graph& graph, Op op, std::vector<Value>& operands, std::int64_t payload);

}  // namespace plgen::ir

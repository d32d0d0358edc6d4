// What can be told of conditions from their form, and from the order of the constants in them.
#pragma once

#include <optional>
#include <vector>

#include "ir/graph.hpp"

namespace plgen::frontend {

/// False only if the condition can never hold. NaN is left out of account.
bool can_hold(const ir::Graph& graph, ir::Value condition);

/// The part of a condition that depends on neither state nor time: it holds whenever the whole
/// does.
ir::Value fixed_part(ir::Graph& graph, ir::Value condition);

/// The comparisons and flags that a condition is made of.
std::vector<ir::Value> atoms_of(const ir::Graph& graph, ir::Value condition);

}  // namespace plgen::frontend

// Keeps what some statements need and drops the rest. Each generated function is such a slice of
// one larger program.
#pragma once

#include <functional>
#include <set>

#include "ir/program.hpp"

namespace plgen::passes {

ir::Block slice(const ir::Graph& graph, const ir::Block& block,
                const std::function<bool(const ir::Statement&)>& is_root);

/// The slice for all checks and the stores to some arrays.
ir::Block slice_for(const ir::Graph& graph, const ir::Block& block,
                    const std::set<ir::ArrayId>& outputs);
/// The slice for the stores alone.
ir::Block slice_for_stores(const ir::Graph& graph, const ir::Block& block,
                           const std::set<ir::ArrayId>& outputs);

/// Every array that the block loads, reads or stores to.
std::set<ir::ArrayId> arrays_in(const ir::Graph& graph, const ir::Block& block);

void remove_dead_code(ir::Program& program);

}  // namespace plgen::passes

#pragma once

#include <optional>

#include "ir/graph.hpp"

namespace plgen::frontend {

struct TripCount {
  ir::Value count;
  ir::Value rest;     ///< The part of the condition that the count does not account for.
  ir::Value endless;  ///< When a test for inequality is never met.
};

/// For a loop that goes on while `condition` holds, which is in terms of its index.
std::optional<TripCount> trip_count(ir::Graph& graph, ir::LoopId loop, ir::Value condition);

}  // namespace plgen::frontend

// Both arms of a branch are always computed. This finds when each value counts, so that a switch in
// an arm that is not taken, where it may well be NaN, can be silenced.
#pragma once

#include <cstdint>
#include <map>

#include "ir/statement.hpp"

namespace plgen::passes {

enum class Use : std::uint8_t {
  value,
  linearization,  ///< Which follows neither conditions nor the value side of an Op::modelled.
};

using Conditions = std::map<ir::Value, ir::Value>;

/// For each value that a store uses in that way, a condition that holds whenever it does. The
/// values in `also` count as used too.
Conditions find_demand(ir::Graph& graph, const ir::Block& block, Use use,
                       const Conditions& also = {});

}  // namespace plgen::passes

#pragma once

#include <string>
#include <vector>

#include "ir/graph.hpp"

namespace plgen::frontend {

/// The function of <cmath> with that name, of up to three reals; the invalid value if there is
/// none.
ir::Value apply_math(ir::Graph& graph, const std::string& name,
                     const std::vector<ir::Value>& reals);

}  // namespace plgen::frontend

// Solves a comparison for one of the values in it.
#pragma once

#include <functional>
#include <vector>

#include "ir/graph.hpp"

namespace plgen::passes {

/// The comparison's a - b has the sign of direction * (variable - threshold).
struct Threshold {
  ir::Value variable, threshold;
  int direction = 1;
  std::vector<ir::Value> positive;  ///< Reals of the parameters that this takes to be above zero.
};

/// The ways to solve it, the most natural first. `guess` gives a parameter's likely value.
std::vector<Threshold> solve_comparison(ir::Graph& graph, ir::Value comparison,
                                        const std::function<double(ir::Value)>& guess);

/// The same condition in terms of simpler comparisons, if it tests an absolute value or the sign of
/// a product; else the invalid value.
ir::Value spell_out(ir::Graph& graph, ir::Value comparison);

/// Whether `value` is computed from `part`.
bool contains(const ir::Graph& graph, ir::Value value, ir::Value part);
/// Whether it is so by way of an elemental.
bool feeds_an_elemental(const ir::Graph& graph, ir::Value part, ir::Value value);

}  // namespace plgen::passes

// Numbers the runs of each loop's body, so that switches and hoisted values in it can have a slot
// for each. A rectangular nest gets a formula. Any other gets a counter, whose total set-up
// measures.
#pragma once

#include "ir/program.hpp"

namespace plgen::passes {

/// Sets every loop's ordinal and total. The body gains stores to members that hold such totals.
void count_iterations(ir::Program& program);

/// Appends the taking of a counter's next number to the body of `loop`.
ir::Value take_next(ir::Graph& graph, ir::Block& body, ir::LoopId loop, ir::ArrayId counter);
ir::ArrayId add_counter(ir::Graph& graph);

}  // namespace plgen::passes

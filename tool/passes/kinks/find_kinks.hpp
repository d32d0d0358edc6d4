// Turns each branch on state or time into kinks if its arms provably meet.
//
// A value may jump and still be part of one that does not, as sign(v) is of sign(v) * v * v. So
// each value carries the comparisons that it may jump at, until a proof clears them. What is never
// cleared stays a jump. A proof that needs something of the parameters, such as low < high, is used
// under a test of that, with the jump as the other arm.
#pragma once

#include "ir/program.hpp"

namespace plgen::passes {

void find_kinks(ir::Program& program);

}  // namespace plgen::passes

// Calls the right-hand side as a solver would, and collects its rates.
#pragma once

#include "frontend/evaluator.hpp"
#include "frontend/roles.hpp"

namespace plgen::frontend {

void run_right_hand_side(Evaluator& evaluator, const clang::FunctionDecl* function,
                         const Roles& roles);

}  // namespace plgen::frontend

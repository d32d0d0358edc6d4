#pragma once

#include <cstdio>

#include "ir/program.hpp"

namespace plgen::passes {

/// Runs all passes. With `dump`, prints the IR there after each.
ir::Kernels lower(ir::Program& program, std::FILE* dump = nullptr);

}  // namespace plgen::passes

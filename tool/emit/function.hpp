// A block as the body of a C++ function.
#pragma once

#include <cstdint>
#include <string>

#include "emit/storage.hpp"

namespace plgen::emit {

/// What a function does when one of its checks fails.
enum class OnFault : std::uint8_t { return_it, spoil_rate };

std::string function_body(const ir::Program& program, const ir::Block& block, Storage& storage,
                          OnFault on_fault = OnFault::spoil_rate);

}  // namespace plgen::emit

#pragma once

#include "plgen/span.hpp"

namespace plgen::detail {

/// The room for an array of doubles among others, such that each starts on a cache line. Those that
/// are shorter than a line are packed.
constexpr Index in_whole_lines(Index count) {
  constexpr Index in_a_line = 8;
  return count < in_a_line ? count : (count + in_a_line - 1) / in_a_line * in_a_line;
}

}  // namespace plgen::detail

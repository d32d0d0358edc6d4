#pragma once

#include <string>

inline constexpr int random_states = 4;

/// A source file with a function `p<seed>::rhs`. Odd seeds may jump. The same seed gives the same
/// text with any standard library.
std::string random_program(unsigned seed);

#pragma once

#include <array>
#include <vector>

using Triple = std::array<double, 3>;

/// The final state of bouc_wen from each start. It has its own file for the sake of -ffast-math.
std::vector<Triple> by_dopri5(const std::vector<Triple>& starts, double end, double tolerance,
                              int threads);

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/reference.hpp"

/// Solves a problem from scratch and gives the states at the reference's times, or fewer if it
/// fails. `effort` rises from 0; each unit of it asks for ten times the accuracy.
struct Solver {
  std::string name;
  std::function<void(double effort, Trajectory& states)> solve;
};

inline double tolerance_for(double effort) { return std::pow(10.0, -1 - effort); }

// The same source, compiled with and without -ffast-math.
std::vector<Solver> fast_math_peers(const std::string& problem, const Reference& reference);
std::vector<Solver> strict_peers(const std::string& problem, const Reference& reference);

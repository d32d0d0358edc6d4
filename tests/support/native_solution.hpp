// The independent answer: Boost's Dormand-Prince on natively compiled source.
#pragma once

#include <functional>
#include <optional>
#include <plgen/span.hpp>
#include <vector>

using NativeFunction = std::function<void(double t, const double* x, double* dxdt)>;

/// Nothing if it is not reached in that many attempts, as when the trajectory leaves the domain,
/// blows up or slides along a jump.
std::optional<std::vector<double>> native_solution(const NativeFunction& native,
                                                   std::vector<double> x, double t0, double t1,
                                                   double tolerance, int most_attempts);

/// The largest difference, over the largest magnitude or 1.
double relative_error(plgen::Span<double> given, const std::vector<double>& expected);

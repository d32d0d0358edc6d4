// Checks a generated model's trajectories against Boost's, on the natively compiled source. This
// reaches the functions that only the steppers call: fixed signs, series, enclosures and modes.
#pragma once

#include <functional>
#include <plgen/integrate.hpp>
#include <string>

#include "language/compare.hpp"

using Integrator = std::function<plgen::Solution(plgen::Span<double> x0, double t0, double t1,
                                                 const plgen::Options& options)>;

struct TrajectoryFindings {
  std::string problem;  ///< The first, or empty.
  int runs = 0;         ///< How many had a reference to be compared with.
};

/// From a few seeded starts, by the explicit, the stiff and the trapezoidal method.
TrajectoryFindings compare_trajectories(int n, const Integrator& integrate,
                                        const NativeFunction& native);

template <class Model>
TrajectoryFindings compare_trajectories(const Model& model, const NativeFunction& native) {
  const auto integrate = [&](plgen::Span<double> x0, double t0, double t1,
                             const plgen::Options& options) {
    return plgen::integrate(model, x0, t0, t1, options);
  };
  return compare_trajectories(static_cast<int>(model.size()), integrate, native);
}

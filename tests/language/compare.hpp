// Checks a generated model against the natively compiled source that it came from.
#pragma once

#include <functional>
#include <plgen/evaluator.hpp>
#include <plgen/linearizer.hpp>
#include <string>
#include <vector>

#include "support/native_solution.hpp"

struct Generated {
  int n = 0;
  std::function<bool(double t, const double* x, double* dxdt)> evaluate;
  std::function<plgen::Outcome(double t0, plgen::Span<double> x0, double t1,
                               plgen::Span<double> x1)>
      linearize;
  const plgen::AbsNormalForm* form = nullptr;
};

struct Findings {
  std::string problem;  ///< The first, or empty.
  int forms = 0;        ///< How many linearizations were checked.
  int refusals = 0;     ///< How many were refused because of a jump.
};

/// At seeded points, half of them on a coarse grid so that they fall on the switches: the values
/// are the same; a secant form gives F at both its points; its error between them is of second
/// order, also off the segment, where a missing entry would show.
Findings compare(const Generated& generated, const NativeFunction& native, int points);

template <class Model>
Findings compare(const Model& model, const NativeFunction& native, int points) {
  plgen::Evaluator<Model> evaluator(model);
  plgen::Linearizer<Model> linearizer(model);
  if (!evaluator.outcome()) return {evaluator.outcome().message()};
  Generated generated;
  generated.n = static_cast<int>(model.size());
  generated.evaluate = [&](double t, const double* x, double* dxdt) {
    return evaluator(t, x, dxdt);
  };
  generated.linearize = [&](double t0, plgen::Span<double> x0, double t1, plgen::Span<double> x1) {
    return linearizer.secant(t0, x0, t1, x1);
  };
  generated.form = &linearizer.form();
  return compare(generated, native, points);
}

/// Adapts the two plain signatures.
inline NativeFunction as_native(void (*rhs)(double, const double*, double*), int /*n*/) {
  return rhs;
}
inline NativeFunction as_native(void (*rhs)(int, double, const double*, double*), int n) {
  return [=](double t, const double* x, double* dxdt) { rhs(n, t, x, dxdt); };
}

// What the list of cases, which CMake writes from the snippets, expands to.
#pragma once

#include <doctest/doctest.h>

#include "language/compare.hpp"
#include "language/trajectories.hpp"

enum class Continuity : std::uint8_t { continuous, jumps };

template <class Model>
void check_snippet(const Model& model, const NativeFunction& native, Continuity expected) {
  const Findings findings = compare(model, native, 400);
  CHECK(findings.problem == "");
  CHECK(findings.forms > 20);
  CHECK((findings.refusals > 0) == (expected == Continuity::jumps));
  const TrajectoryFindings trajectories = compare_trajectories(model, native);
  CHECK(trajectories.problem == "");
  // With jumps, every start may end in sliding.
  CHECK((trajectories.runs > 0 || expected == Continuity::jumps));
}

// A snippet may have `set(model)`, which gives values to its parameters. Name lookup finds that
// before this one.
template <class Model>
void set(Model& /*model*/) {}

// What each operation computes. Constant folding and the interpreter share this.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "ir/graph.hpp"

namespace plgen::ir {

/// A value of any type; the type says which field holds it. A boolean is the integer 0 or 1.
struct Scalar {
  double real = 0;
  std::int64_t integer = 0;
};

Scalar scalar_of(const Node& constant);

/// `type` is that of the operands. There is no result for an integer division by zero, a real out
/// of an integer's range, or an operation that needs more than its operands.
std::optional<Scalar> compute(Op op, Type type, std::int64_t payload,
                              std::span<const Scalar> operands);

}  // namespace plgen::ir

// C's operators and conversions on the machine's values.
#pragma once

#include "frontend/ast.hpp"
#include "frontend/machine/machine.hpp"

namespace plgen::frontend {

/// Reals of every width are doubles, and integers have 64 bits; only constants are narrowed.
Datum convert(Machine& m, const Datum& datum, clang::QualType from, clang::QualType to,
              const clang::ASTContext& context);
Value convert(Machine& m, Value value, ir::Type to);

/// `type` is that of the left operand. Not for the operators that assign or short-circuit.
Datum operate(Machine& m, clang::BinaryOperatorKind op, const Datum& a, const Datum& b,
              clang::QualType type);

/// Towards zero.
Value truncate(ir::Graph& g, Value real);

}  // namespace plgen::frontend

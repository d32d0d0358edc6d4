// The model with each kink held on one side, which is smooth, and so open to methods of high order.
#pragma once

#include "ir/program.hpp"
#include "ir/rewriter.hpp"

namespace plgen::passes {

/// A rewriter for a body whose switches are numbered. With `shifts`, each |z| may also be offset by
/// an entry of that array, which is how a correction for a crossing reaches the rates.
ir::Rewriter fix_signs(ir::Graph& graph, bool shifts);

/// Whether the argument of some kink may depend on another.
bool has_nested_kinks(const ir::Graph& graph, const ir::Block& body, ir::ArrayId kink_values);

}  // namespace plgen::passes

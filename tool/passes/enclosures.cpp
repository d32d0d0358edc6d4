#include "passes/enclosures.hpp"

#include <algorithm>
#include <unordered_set>

#include "ir/kernel_table.hpp"
#include "ir/rewriter.hpp"
#include "ir/schedule.hpp"
#include "passes/dead_code.hpp"
#include "passes/time_switches.hpp"

namespace plgen::passes {
using namespace ir;

Block without_branches(Graph& g, const Block& body) {
  std::unordered_set<Value> branching;
  // The source's own expression is the tighter one, where it is a kink and has no branch inside.
  const auto stand_in = [&](const Node& modelled) {
    const Value exact = modelled.operands[0];
    const bool is_kink = g[exact].op == Op::abs || g[exact].op == Op::min || g[exact].op == Op::max;
    const bool is_numbered = modelled.operands.size() == 3;
    return is_numbered || (is_kink && !branching.contains(exact)) ? exact : modelled.operands[1];
  };
  const auto branches = [&](Value value) { return branching.contains(value); };
  for (const Value value : values_in(g, body)) {
    const Node& node = g[value];
    const bool is_fed = node.op == Op::modelled ? branches(stand_in(node))
                                                : std::ranges::any_of(node.operands, branches);
    const bool is_proved =
        (node.op == Op::less || node.op == Op::less_equal || node.op == Op::equal) &&
        node.payload == seamless;
    if (is_fed || is_proved) branching.insert(value);
  }
  return Rewriter(g, [&](Value value, Rewriter& self) -> Value {
    if (g[value].op == Op::position) return self(straight_line(g, g[value]));
    return g[value].op == Op::modelled ? self(stand_in(g[value])) : Value();
  })(body);
}

Block on_enclosures(Program& program, const Block& block, const std::set<ArrayId>& outputs) {
  Graph& g = program.graph;
  Rewriter rewriter(g);
  rewriter.replace(program.time, g.argument("t", Type::enclosure, Level::time));
  const Block needed = slice_for_stores(g, block, outputs);
  for (const ArrayId array : arrays_in(g, needed)) {
    Array copy = g[array];
    if (copy.type != Type::real || (copy.level < Level::time && array != program.rate)) continue;
    copy.type = Type::enclosure;
    if (array == program.rate && !outputs.contains(array)) copy.storage = Storage::scratch;
    rewriter.replace(array, g.add_array(copy));
  }
  return rewriter(needed);
}

void enclose(Program& program, Kernels& kernels) {
  kernels[Kernel::enclose] =
      on_enclosures(program, without_branches(program.graph, program.body), {program.rate});
}

void enclose_time_terms(Program& program, Kernels& kernels) {
  Graph& g = program.graph;
  const Block body = with_time_switches(program, kernels, without_branches(g, program.body));
  kernels[Kernel::foresee] =
      on_enclosures(program, body, {kernels.kink_values, kernels.jump_values});
}

}  // namespace plgen::passes

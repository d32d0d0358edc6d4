#include "passes/enclosures.hpp"

#include "ir/rewriter.hpp"
#include "passes/dead_code.hpp"

namespace plgen::passes {
using namespace ir;

Block enclose(Program& program) {
  Graph& g = program.graph;
  Rewriter rewriter(g, [&](Value value, Rewriter& self) -> Value {
    if (g[value].op != Op::modelled) return {};
    // Enclosures know abs, min and max, but cannot follow a branch.
    const Op exact = g[g[value].operands[0]].op;
    return self(g[value].operands[exact == Op::abs || exact == Op::min || exact == Op::max ? 0 : 1]);
  });
  rewriter.replace(program.time, g.argument("t", Type::enclosure, Level::time));
  const Block body = slice_for_stores(g, program.body, {program.rate});
  for (const ArrayId array : arrays_in(g, body)) {
    Array copy = g[array];
    if (copy.type != Type::real || (copy.level < Level::time && array != program.rate)) continue;
    copy.type = Type::enclosure;
    rewriter.replace(array, g.add_array(copy));
  }
  return slice_for_stores(g, rewriter(body), {rewriter(program.rate)});
}

}  // namespace plgen::passes

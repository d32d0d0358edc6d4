#include "frontend/machine/trip_count.hpp"

#include "ir/affine.hpp"

namespace plgen::frontend {
using namespace ir;

std::optional<TripCount> trip_count(Graph& g, LoopId loop, Value condition) {
  if (g[condition].op == Op::logical_and) {
    for (std::size_t side = 0; side < 2; ++side) {
      auto found = trip_count(g, loop, g[condition].operands[side]);
      if (!found) continue;
      found->rest = g.both(found->rest, g[condition].operands[1 - side]);
      return found;
    }
    return std::nullopt;
  }
  const bool negated = g[condition].op == Op::logical_not;
  const Node& test = g[negated ? g[condition].operands[0] : condition];
  const bool counts = test.op == Op::less || (test.op == Op::equal && negated);
  if (!counts || g[test.operands[0]].type != Type::integer || test.level > Level::parameter)
    return std::nullopt;

  // The loop goes on while `gap` is positive, and each iteration takes `stride` from it.
  const Value index = g[loop].index;
  Affine gap = affine_of(g, test.operands[1]).add(affine_of(g, test.operands[0]), -1);
  if (test.op == Op::less && negated) gap = Affine{{}, 1}.add(gap, -1);
  if (test.op == Op::equal && gap.factor_of(index) > 0) gap = Affine().add(gap, -1);
  const std::int64_t stride = -gap.factor_of(index);
  gap.terms.erase(index);
  const Value first_gap = value_of(g, gap);
  if (stride <= 0 || g[first_gap].loop == loop) return std::nullopt;

  Value endless = g.boolean(false);
  if (test.op == Op::equal) {
    const Value skipped =
        g.logical_not(g.equal(g.make(Op::remainder, {first_gap, g.integer(stride)}), g.integer(0)));
    endless = g.either(g.less(first_gap, g.integer(0)), skipped);
  }
  return TripCount{g.divide(g.offset(first_gap, stride - 1), g.integer(stride)), g.boolean(true),
                   endless};
}

}  // namespace plgen::frontend

#include "passes/kinks/thresholds.hpp"

#include <algorithm>
#include <array>
#include <unordered_set>
#include <utility>

namespace plgen::passes {
using namespace ir;
namespace {

constexpr std::size_t most_ways = 8;

class Solver {
 public:
  Solver(Graph& graph, const std::function<double(Value)>& guess) : g_(graph), guess_(guess) {}

  void isolate(const Threshold& now) {
    if (!g_.varies(now.variable) || ways.size() >= most_ways) return;
    const Node& node = g_[now.variable];
    const Value a = node.operands.empty() ? Value() : node.operands.front();
    const Value b = node.operands.empty() ? Value() : node.operands.back();
    const bool is_sum = node.op == Op::add || node.op == Op::subtract;
    const Value factor = node.op == Op::multiply && !g_.varies(a) ? a
                         : (node.op == Op::multiply || node.op == Op::divide) && !g_.varies(b)
                             ? b
                             : Value();
    // Stopping short of a shift or a constant factor would only hide other spellings of the same
    // thing.
    const bool goes_on = node.op == Op::negate || (is_sum && !(g_.varies(a) && g_.varies(b))) ||
                         (factor && g_.as_real(factor));
    if (!goes_on && !contains(g_, now.threshold, now.variable)) ways.push_back(now);

    if (node.op == Op::negate) isolate({a, g_.negate(now.threshold), -now.direction, now.positive});
    if (is_sum) {
      const bool adds = node.op == Op::add;
      isolate({a, adds ? g_.subtract(now.threshold, b) : g_.add(now.threshold, b), now.direction,
               now.positive});
      isolate({b, adds ? g_.subtract(now.threshold, a) : g_.subtract(a, now.threshold),
               adds ? now.direction : -now.direction, now.positive});
    }
    if (!factor) return;
    Threshold inner{factor == a ? b : a,
                    node.op == Op::divide ? g_.multiply(now.threshold, factor)
                                          : g_.divide(now.threshold, factor),
                    now.direction, now.positive};
    const bool negative = guess_(factor) < 0;
    if (negative) inner.direction = -inner.direction;
    inner.positive.push_back(negative ? g_.negate(factor) : factor);
    isolate(inner);
  }

  std::vector<Threshold> ways;

 private:
  Graph& g_;
  const std::function<double(Value)>& guess_;
};

/// Whether `value` is computed from `part`, and if `needs_elemental` by way of one.
bool descends_to(const Graph& graph, Value value, Value part, bool needs_elemental) {
  std::array<std::unordered_set<Value>, 2> seen;
  std::vector<std::pair<Value, bool>> pending{{value, needs_elemental}};
  while (!pending.empty()) {
    const auto [next, needs] = pending.back();
    pending.pop_back();
    if (next == part && !needs) return true;
    const Node& node = graph[next];
    if (next < part || node.level < graph[part].level || !seen[needs ? 1 : 0].insert(next).second)
      continue;
    for (const Value operand : node.operands)
      pending.emplace_back(operand, needs && node.op != Op::elemental);
  }
  return false;
}

}  // namespace

bool contains(const Graph& graph, Value value, Value part) {
  return descends_to(graph, value, part, false);
}

bool feeds_an_elemental(const Graph& graph, Value part, Value value) {
  return descends_to(graph, value, part, true);
}

std::vector<Threshold> solve_comparison(Graph& graph, Value comparison,
                                        const std::function<double(Value)>& guess) {
  const std::vector<Value>& sides = graph[comparison].operands;
  Solver solver(graph, guess);
  solver.isolate({sides[0], sides[1], 1, {}});
  solver.isolate({sides[1], sides[0], -1, {}});
  return solver.ways;
}

Value spell_out(Graph& g, Value comparison) {
  const Node& test = g[comparison];
  if (test.op == Op::equal) return {};
  for (std::size_t side = 0; side < 2; ++side) {
    const Node& node = g[test.operands[side]];
    const Value other = test.operands[1 - side];
    const auto with = [&](Value replacement) {
      return side == 0 ? g.make(test.op, {replacement, other})
                       : g.make(test.op, {other, replacement});
    };
    if (node.op == Op::abs && !g.varies(other)) {
      // In this order, each is a threshold of the same value.
      const Value plus = with(node.operands[0]);
      const Value minus = with(g.negate(node.operands[0]));
      return side == 0 ? g.both(plus, minus) : g.either(plus, minus);
    }
    if (node.op == Op::multiply && g.as_real(other) == 0.0 &&
        std::ranges::all_of(node.operands, [&](Value v) { return g.varies(v); })) {
      const auto above = [&](std::size_t i) { return g.less(other, node.operands[i]); };
      const auto below = [&](std::size_t i) { return g.less(node.operands[i], other); };
      const Value positive = g.either(g.both(above(0), above(1)), g.both(below(0), below(1)));
      const Value negative = g.either(g.both(above(0), below(1)), g.both(below(0), above(1)));
      if (test.op == Op::less) return side == 0 ? negative : positive;
      return g.logical_not(side == 0 ? positive : negative);
    }
  }
  return {};
}

}  // namespace plgen::passes

#include "passes/peel.hpp"

#include <algorithm>
#include <unordered_set>

#include "ir/affine.hpp"
#include "ir/rewriter.hpp"

namespace plgen::passes {
using namespace ir;
namespace {

constexpr int widest_margin = 4;

/// Decides integer operations for indices from `head` up to, but not including, count - `tail`.
class Middle {
 public:
  Middle(Graph& graph, const Loop& loop, int head, int tail)
      : g_(graph),
        index_(graph[loop.id].index),
        depth_(graph.depth(loop.id)),
        count_(affine_of(graph, loop.count)),
        head_(head),
        tail_(tail) {}

  /// What `value` comes to there, or the invalid value.
  Value simplify(Value value) {
    const Node& node = g_[value];
    if (node.operands.size() != 2 || g_[node.operands[0]].type != Type::integer ||
        g_.depth(value) != depth_)
      return {};
    const Value a = node.operands[0];
    const Value b = node.operands[1];
    switch (node.op) {
      case Op::less:
        return below(a, b) || at_most(b, a) ? g_.boolean(below(a, b)) : Value();
      case Op::equal:
        return below(a, b) || below(b, a) ? g_.boolean(false) : Value();
      case Op::min:
      case Op::max:
        if (!at_most(a, b) && !at_most(b, a)) return {};
        return at_most(a, b) == (node.op == Op::min) ? a : b;
      case Op::remainder:
        for (int wraps = 0; wraps < 3; ++wraps) {
          const Value rest = g_.subtract(a, g_.multiply(g_.integer(wraps), b));
          if (at_most(g_.integer(0), a) && at_most(g_.integer(0), rest) && below(rest, b))
            return rest;
        }
        return {};
      default:
        return {};
    }
  }

 private:
  bool below(Value a, Value b) { return at_most(g_.offset(a, 1), b); }

  bool at_most(Value a, Value b) {
    Affine slack = affine_of(g_, b).add(affine_of(g_, a), -1);
    const std::int64_t slope = slack.factor_of(index_);
    slack.terms.erase(index_);
    slack.add(slope >= 0 ? Affine{{}, head_} : Affine(count_).add({{}, -tail_ - 1}), slope);
    if (slack.terms.empty()) return slack.constant >= 0;
    // What is left must be a multiple of the count, which exceeds the margins if there is a middle.
    if (count_.terms.empty()) return false;
    const auto& [term, factor] = *count_.terms.begin();
    const std::int64_t multiple = slack.factor_of(term) / factor;
    slack.add(count_, -multiple);
    return multiple > 0 && slack.terms.empty() &&
           slack.constant + multiple * (head_ + tail_ + 1) >= 0;
  }

  Graph& g_;
  Value index_;
  int depth_;
  Affine count_;
  int head_, tail_;
};

std::vector<Value> values_within(const Graph& g, const Loop& loop) {
  std::vector<Value> values;
  std::unordered_set<Value> seen;
  const auto add = [&](const std::vector<Value>& operands) {
    for (const Value operand : operands) {
      if (g[operand].loop == loop.id && seen.insert(operand).second) values.push_back(operand);
    }
  };
  for (const Statement& statement : loop.body) add(operands_of(g, statement));
  for (std::size_t next = 0; next < values.size(); ++next) add(g[values[next]].operands);
  return values;
}

Loop part_of(Graph& g, const Loop& loop, const Block& body, Value first, Value count) {
  return repeat(g, g[loop.id].parent, count, [&](Block& copy, LoopId id, Value i) {
    Rewriter moved(g);
    moved.replace(loop.id, id);
    moved.replace(g[loop.id].index, g.add(i, first));
    copy = moved(body);
  });
}

Block peel_loop(Graph& g, const Loop& loop) {
  const std::vector<Value> values = values_within(g, loop);
  const auto decided = [&](int head, int tail) {
    Middle middle(g, loop, head, tail);
    return std::ranges::count_if(
        values, [&](Value value) { return static_cast<bool>(middle.simplify(value)); });
  };
  const auto most = decided(widest_margin, widest_margin);
  if (most == 0) return {loop};
  int head = 0;
  int tail = 0;
  while (decided(head, widest_margin) < most) ++head;
  while (decided(head, tail) < most) ++tail;

  Middle middle(g, loop, head, tail);
  const Block plain = Rewriter(g, [&](Value value, Rewriter& rewriter) {
    if (g[value].op == Op::read) return Value();
    const Value remade = rewriter.remake(value);
    const Value simpler = middle.simplify(remade);
    return simpler ? simpler : remade;
  })(loop.body);

  Block block;
  if (head > 0)
    block.emplace_back(
        part_of(g, loop, loop.body, g.integer(0), g.min(g.integer(head), loop.count)));
  block.emplace_back(part_of(g, loop, plain, g.integer(head), g.offset(loop.count, -head - tail)));
  if (tail > 0) {
    const Value first = g.max(g.integer(head), g.offset(loop.count, -tail));
    block.emplace_back(part_of(g, loop, loop.body, first, g.subtract(loop.count, first)));
  }
  return block;
}

}  // namespace

Block peel(Graph& graph, const Block& block) {
  Block result;
  for (const Statement& statement : block) {
    const auto* loop = statement.as<Loop>();
    if (loop == nullptr) {
      result.push_back(statement);
    } else if (std::ranges::any_of(loop->body, [](const Statement& inner) {
                 return inner.as<Loop>() != nullptr;
               })) {
      result.emplace_back(Loop{loop->id, loop->count, peel(graph, loop->body)});
    } else {
      append(result, peel_loop(graph, *loop));
    }
  }
  return result;
}

}  // namespace plgen::passes

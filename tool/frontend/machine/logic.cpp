#include "frontend/machine/logic.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace plgen::frontend {
using namespace ir;
namespace {

bool is_connective(Op op) {
  return op == Op::logical_not || op == Op::logical_and || op == Op::logical_or;
}

/// Tries each order that the compared values can have.
class Search {
 public:
  Search(const Graph& graph, Value condition)
      : g_(graph), condition_(condition), atoms_(atoms_of(graph, condition)) {}

  bool can_hold(std::size_t next = 0) {
    std::map<Value, std::optional<bool>> known;
    if (const auto truth = decide(condition_, known)) return *truth;
    if (--budget_ < 0 || next == atoms_.size()) return true;
    const Key key = key_of(atoms_[next]);
    if (orders_.contains(key)) return can_hold(next + 1);
    for (const int order : {-1, 1, 0}) {
      orders_[key] = order;
      const bool holds = is_consistent(key) && can_hold(next + 1);
      orders_.erase(key);
      if (holds) return true;
    }
    return false;
  }

 private:
  using Key = std::pair<Value, Value>;  // A constant comes second.

  bool is_comparison(Value atom) const {
    return g_[atom].op >= Op::less && g_[atom].op <= Op::equal;
  }

  Key key_of(Value atom) const {
    if (!is_comparison(atom)) return {atom, atom};
    const auto rank = [&](Value v) { return std::pair(g_[v].op == Op::constant, v); };
    const Value a = g_[atom].operands[0];
    const Value b = g_[atom].operands[1];
    return rank(a) < rank(b) ? Key{a, b} : Key{b, a};
  }

  std::optional<double> number(Value value) const {
    if (const auto integer = g_.as_integer(value)) return static_cast<double>(*integer);
    return g_.as_real(value);
  }

  bool is_consistent(const Key& key) const {
    const auto bound = number(key.second);
    const int order = orders_.at(key);
    return !bound || std::ranges::all_of(orders_, [&](const auto& other) {
      const auto other_bound = number(other.first.second);
      if (other.first.first != key.first || !other_bound || *other_bound == *bound) return true;
      return *bound < *other_bound ? order > 0 || other.second < 0 : other.second > 0 || order < 0;
    });
  }

  std::optional<bool> decide_atom(Value atom) const {
    const auto found = orders_.find(key_of(atom));
    if (found == orders_.end()) return std::nullopt;
    if (!is_comparison(atom)) return found->second > 0;
    const int order = found->first.first == g_[atom].operands[0] ? found->second : -found->second;
    return g_[atom].op == Op::equal ? order == 0
                                    : order < 0 || (order == 0 && g_[atom].op == Op::less_equal);
  }

  std::optional<bool> decide(Value value, std::map<Value, std::optional<bool>>& known) const {
    const Node& node = g_[value];
    if (node.op == Op::constant) return g_.is_true(value);
    if (!is_connective(node.op)) return decide_atom(value);
    if (const auto found = known.find(value); found != known.end()) return found->second;
    const auto first = decide(node.operands[0], known);
    if (node.op == Op::logical_not) return first ? std::optional(!*first) : std::nullopt;
    const bool decisive = node.op == Op::logical_or;
    const auto second = first == decisive ? first : decide(node.operands[1], known);
    return known[value] = second == decisive || (first && second) ? second : std::nullopt;
  }

  const Graph& g_;
  Value condition_;
  std::vector<Value> atoms_;
  std::map<Key, int> orders_;
  int budget_ = 2000;
};

Value bound_of(Graph& g, Value condition, bool upper,
               std::map<std::pair<Value, bool>, Value>& known) {
  const Node& node = g[condition];
  if (!g.varies(condition)) return condition;
  if (!is_connective(node.op)) return g.boolean(upper);
  Value& result = known[{condition, upper}];
  if (result) return result;
  std::vector<Value> operands;
  operands.reserve(node.operands.size());
  for (const Value operand : node.operands)
    operands.push_back(bound_of(g, operand, upper != (node.op == Op::logical_not), known));
  return result = g.make(node.op, operands);
}

}  // namespace

std::vector<Value> atoms_of(const Graph& graph, Value condition) {
  std::vector<Value> atoms;
  std::vector<Value> pending{condition};
  std::set<Value> seen;
  while (!pending.empty()) {
    const Value value = pending.back();
    pending.pop_back();
    if (!seen.insert(value).second || graph[value].op == Op::constant) continue;
    if (is_connective(graph[value].op)) {
      pending.insert(pending.end(), graph[value].operands.begin(), graph[value].operands.end());
    } else {
      atoms.push_back(value);
    }
  }
  return atoms;
}

bool can_hold(const Graph& graph, Value condition) { return Search(graph, condition).can_hold(); }

Value fixed_part(Graph& graph, Value condition) {
  std::map<std::pair<Value, bool>, Value> known;
  return bound_of(graph, condition, true, known);
}

}  // namespace plgen::frontend

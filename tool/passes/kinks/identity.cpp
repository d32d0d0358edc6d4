#include "passes/kinks/identity.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ir/elementals.hpp"
#include "ir/rewriter.hpp"

namespace plgen::passes {
using namespace ir;

Value switch_argument(Graph& g, Value value) {
  const Node& node = g[value];
  if (node.operands.empty() || g[node.operands[0]].type != Type::real) return {};
  if (node.op == Op::abs) return node.operands[0];
  const bool compares = node.op == Op::less || node.op == Op::less_equal || node.op == Op::equal;
  if (!compares && node.op != Op::min && node.op != Op::max) return {};
  return node.operands[0] == node.operands[1] ? Value()
                                              : g.subtract(node.operands[0], node.operands[1]);
}

Identity::Identity(Graph& graph, Premises premises, int& budget)
    : g_(graph),
      premises_(std::move(premises)),
      algebra_(graph, [this](Value value) { return premises_.is_whole(value); }),
      budget_(budget) {}

std::optional<int> Identity::sign_of(Value value) {
  const Polynomial wanted = algebra_.expand(value);
  if (algebra_.numerator(wanted).is_zero()) return 0;
  if (const auto constant = wanted.constant()) return *constant > 0 ? 1 : -1;
  // It may be a multiple of a premise, plus a constant of the same sign.
  const auto& [lead, coefficient] = *wanted.terms().rbegin();
  for (const auto* known : {&premises_.positive, &assumptions_}) {
    for (const Value positive : *known) {
      const Polynomial& premise = algebra_.expand(positive);
      const auto match = premise.terms().find(lead);
      if (match == premise.terms().end()) continue;
      const double multiple = coefficient.value / match->second.value;
      const auto rest = Polynomial(wanted).add(premise, -multiple).constant();
      if (rest && *rest * multiple >= 0) return multiple > 0 ? 1 : -1;
    }
  }
  return std::nullopt;
}

bool Identity::assume_positive(Value value) {
  if (const auto sign = sign_of(value)) return *sign > 0;
  if (g_.varies(value)) return false;
  assumptions_.push_back(value);
  return true;
}

/// That of a - b, where one is a minimum or a maximum and the other does not vary.
std::optional<int> Identity::sign_of_extreme(Value a, Value b) {
  if (!g_.varies(a) && g_.varies(b)) {
    const auto sign = sign_of_extreme(b, a);
    return sign ? std::optional(-*sign) : sign;
  }
  const Node& node = g_[a];
  if (g_.varies(b) || (node.op != Op::min && node.op != Op::max) || premises_.is_whole(a))
    return std::nullopt;
  const auto sign_at = [&](Value operand) {
    const auto sign = sign_of(g_.subtract(operand, b));
    return sign ? sign : sign_of_extreme(operand, b);
  };
  const int deciding = node.op == Op::max ? 1 : -1;
  const auto first = sign_at(node.operands[0]);
  const auto second = sign_at(node.operands[1]);
  if (first == deciding || second == deciding) return deciding;
  return first == second ? first : std::nullopt;
}

Value Identity::decide(Value value) {
  const Node& node = g_[value];
  if (node.op == Op::elemental && elemental(node.payload).name == "pow" &&
      sign_of(node.operands[0]) == 0 && assume_positive(node.operands[1])) {
    return g_.real(0);
  }
  const Value argument = switch_argument(g_, value);
  auto sign = argument ? sign_of(argument) : std::nullopt;
  if (!sign && argument && node.op != Op::abs)
    sign = sign_of_extreme(node.operands[0], node.operands[1]);
  if (!sign) return value;
  switch (node.op) {
    case Op::abs:
      return *sign < 0 ? g_.negate(argument) : argument;
    case Op::min:
      return node.operands[*sign < 0 ? 0 : 1];
    case Op::max:
      return node.operands[*sign < 0 ? 1 : 0];
    default:
      return g_.make(node.op, {g_.real(*sign), g_.real(0)});
  }
}

Value Identity::simplify(Value value) {
  return Rewriter(g_, [&](Value part, Rewriter& rewriter) {
    if (g_[part].op == Op::read || premises_.is_whole(part)) return part;
    return decide(rewriter.remake(part));
  })(value);
}

Value Identity::innermost_switch(Value value, std::unordered_map<Value, Value>& seen) {
  if (!seen.try_emplace(value).second || g_[value].op == Op::read || premises_.is_whole(value))
    return {};
  for (const Value operand : g_[value].operands) {
    if (const Value found = innermost_switch(operand, seen)) return found;
  }
  if (switch_argument(g_, value)) return value;
  // Any other condition is a flag, or a test of integers.
  const bool is_flag =
      g_[value].type == Type::boolean && g_[value].op != Op::constant &&
      (g_[value].operands.empty() || g_[g_[value].operands[0]].type != Type::boolean);
  return is_flag ? value : Value();
}

bool Identity::is_zero_if(Value value, Value positive) {
  const std::size_t assumed = assumptions_.size();
  premises_.positive.push_back(positive);
  const bool holds = is_zero(value);
  premises_.positive.pop_back();
  if (!holds) assumptions_.resize(assumed);
  return holds;
}

// The two sides of a kink meet, but a comparison may pick out the tie: v == 0 && force < limit.
bool Identity::is_zero_on_tie(Value value, Value comparison) {
  const Value a = g_[comparison].operands[0];
  const Value b = g_[comparison].operands[1];
  const Value argument = switch_argument(g_, comparison);
  const Value decided = Rewriter(g_, [&](Value part, Rewriter&) {
    if (g_[part].op == Op::read || premises_.is_whole(part)) return part;
    const Value other = g_[part].type == Type::boolean ? switch_argument(g_, part) : Value();
    const bool is_tied = other && (sign_of(g_.subtract(other, argument)) == 0 ||
                                   sign_of(g_.add(other, argument)) == 0);
    return is_tied ? g_.boolean(g_[part].op != Op::less) : Value();
  })(value);
  Rewriter tied(g_);
  const bool replaces_first = g_.varies(a) || g_[b].op == Op::constant;
  tied.replace(replaces_first ? a : b, replaces_first ? b : a);
  const Value there = tied(decided);
  return !std::isnan(g_.as_real(there).value_or(0)) && is_zero(there);
}

bool Identity::is_zero(Value value) {
  if (--budget_ < 0) return false;
  value = simplify(value);
  const Polynomial rest = algebra_.numerator(algebra_.expand(value));
  if (rest.is_zero()) return true;

  // Only what has not cancelled needs cases.
  Value spot;
  std::unordered_map<Value, Value> seen;
  for (const auto& [monomial, coefficient] : rest.terms()) {
    for (const auto& [atom, power] : monomial) spot = spot ? spot : innermost_switch(atom, seen);
  }
  if (!spot) return false;
  const Value split = switch_argument(g_, spot);
  if (!split) {
    return std::ranges::all_of(std::initializer_list<bool>{true, false}, [&](bool truth) {
      Rewriter chosen(g_);
      chosen.replace(spot, g_.boolean(truth));
      return is_zero(chosen(value));
    });
  }
  const bool is_comparison = g_[spot].type == Type::boolean;
  if (is_comparison && g_.varies(split) && !is_zero_on_tie(value, spot)) return false;
  const bool above = is_zero_if(value, split);
  if (!above && g_.varies(split)) return false;
  const bool below = is_zero_if(value, g_.negate(split));
  if (above != below) return assume_positive(above ? split : g_.negate(split));
  if (!above || !is_comparison || g_.varies(split)) return above;
  // A parameter, or what a model remembers, may well rest on the tie.
  return is_zero_on_tie(value, spot) || assume_positive(g_.make(Op::abs, {split}));
}

bool Identity::prove(Value a, Value b, const std::vector<Value>& further_premises) {
  const std::size_t known = premises_.positive.size();
  std::ranges::copy(further_premises, std::back_inserter(premises_.positive));
  const bool holds = a == b || is_zero(g_.subtract(a, b));
  premises_.positive.resize(known);
  return holds;
}

}  // namespace plgen::passes

#include "passes/kinks/resolver.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_set>

#include "ir/rewriter.hpp"

namespace plgen::passes {
using namespace ir;

/// The cases that the proofs for one value may look at. A limiter or a friction law takes some
/// tens.
constexpr int cases_per_value = 1000;
constexpr int cases_per_comparison = 8;

bool is_open_comparison(const Graph& g, Value value) {
  const Node& node = g[value];
  return (node.op == Op::less || node.op == Op::less_equal || node.op == Op::equal) &&
         node.payload != seamless && g.varies(value) && g[node.operands[0]].type == Type::real &&
         node.operands[0] != node.operands[1];
}

std::vector<Value> Resolver::open_in(Value value) const {
  std::vector<Value> open;
  std::unordered_set<Value> seen;
  std::vector<Value> pending{value};
  while (!pending.empty()) {
    const Value next = pending.back();
    pending.pop_back();
    if (!g_.varies(next) || g_[next].op == Op::read || !seen.insert(next).second ||
        is_settled_(next) || moved_settled_.contains(next))
      continue;
    if (is_open_comparison(g_, next)) open.push_back(next);
    pending.insert(pending.end(), g_[next].operands.begin(), g_[next].operands.end());
  }
  std::ranges::sort(open);
  return open;
}

std::optional<Resolution> Resolver::resolve(Value value) {
  const Value spelled = Rewriter(g_, [&](Value part, Rewriter& rewriter) {
    if (!g_.varies(part) || g_[part].op == Op::read || is_settled_(part)) return part;
    const Value remade = rewriter.remake(part);
    g_.location = g_[part].location;
    const Value simpler = is_open_comparison(g_, remade) ? spell_out(g_, remade) : Value();
    return simpler ? rewriter(simpler) : remade;
  })(value);
  positive_.clear();
  families_ = 0;
  const int granted =
      std::min(cases_left_,
               cases_per_value + cases_per_comparison * static_cast<int>(open_in(spelled).size()));
  budget_ = granted;
  const Value model = eliminate(spelled, {});
  cases_left_ -= granted - std::max(budget_, 0);
  const std::vector<Value> before = open_in(value);
  const std::vector<Value> left = open_in(model);
  // The source's expression stays, to give the value, so both must jump at the same comparisons.
  if (families_ == 0 || left.size() >= before.size() || !std::ranges::includes(before, left))
    return std::nullopt;
  return Resolution{model, positive_, left};
}

// The model evaluates each arm at the threshold. One that moves may lie outside the domain of a
// function that the variable itself never leaves, so such a way comes last.
std::vector<Threshold> Resolver::ways_to_solve(Value comparison, Value value) const {
  std::vector<Threshold> ways = solve_comparison(g_, comparison, guess_);
  std::ranges::stable_partition(ways, [&](const Threshold& way) {
    return !g_.varies(way.threshold) || !feeds_an_elemental(g_, way.variable, value);
  });
  return ways;
}

Value Resolver::eliminate(Value value, const Premises& premises) {
  const std::vector<Value> open = open_in(value);
  std::set<std::pair<Value, Value>> tried;
  for (const Value comparison : open) {
    for (const Threshold& way : ways_to_solve(comparison, value)) {
      const Value key = g_.varies(way.threshold) ? way.threshold : Value();
      const auto overlaps = [&](Value outer) {
        return outer != way.variable && contains(g_, outer, way.variable);
      };
      if (budget_ <= 0 || std::ranges::any_of(premises.variables, overlaps) ||
          !tried.insert({way.variable, key}).second)
        continue;
      for (const bool reversed : {false, true}) {
        Family family = gather(way, open, premises);
        const auto is_constant = [&](const Member& member) {
          return g_.as_real(member.solved.threshold).has_value();
        };
        if (reversed &&
            (family.members.size() == 1 || std::ranges::all_of(family.members, is_constant)))
          break;
        if (arms_meet(value, family, reversed)) return join_pieces(value, family, premises);
      }
    }
  }
  return value;
}

Resolver::Family Resolver::gather(const Threshold& way, const std::vector<Value>& open,
                                  const Premises& outer) {
  constexpr int nearby = 300;
  Family family{.variable = way.variable, .premises = outer};
  // Moving the variable may leave the region where a premise about it holds.
  std::erase_if(family.premises.positive,
                [&](Value premise) { return contains(g_, premise, way.variable); });
  family.premises.is_remote = [this, horizon = way.variable.id - nearby](Value value) {
    return value.id < horizon && g_.varies(value) && g_[value].type == Type::real &&
           is_settled_(value);
  };
  for (const Value comparison : open) {
    if (!contains(g_, comparison, way.variable)) continue;
    for (const Threshold& solved : solve_comparison(g_, comparison, guess_)) {
      // Thresholds that move have no fixed order.
      const bool comparable = g_.varies(way.threshold) ? solved.threshold == way.threshold
                                                       : !g_.varies(solved.threshold);
      if (solved.variable != way.variable || !comparable) continue;
      family.members.push_back({comparison, solved});
      break;
    }
  }
  return family;
}

bool Resolver::rank(Family& family, Identity& identity, bool reversed) {
  const auto likely = [&](const Member& member) {
    const double guess = guess_(member.solved.threshold);
    return std::isnan(guess) ? 0.0 : reversed ? -guess : guess;
  };
  std::ranges::stable_sort(family.members, {}, likely);
  family.thresholds.clear();
  for (Member& member : family.members) {
    if (!std::ranges::all_of(member.solved.positive,
                             [&](Value factor) { return identity.assume_positive(factor); }))
      return false;
    const Value threshold = member.solved.threshold;
    const Value gap =
        family.thresholds.empty() ? g_.real(1) : g_.subtract(threshold, family.thresholds.back());
    if (identity.sign_of(gap) != 0) {
      if (!identity.assume_positive(gap)) return false;
      family.thresholds.push_back(threshold);
    }
    member.rank = family.thresholds.size() - 1;
  }
  return true;
}

// A threshold where the arms do not meet leaves the family, and stays a jump within a piece.
bool Resolver::arms_meet(Value value, Family& family, bool reversed) {
  constexpr std::size_t patience = 4;
  while (!family.members.empty()) {
    Identity identity(g_, family.premises, budget_);
    if (!rank(family, identity, reversed)) return false;
    std::set<std::size_t> failed;
    for (std::size_t i = 0; i < family.thresholds.size(); ++i) {
      if (!meet_at(value, family, i, identity)) failed.insert(i);
      if (failed.size() > patience && failed.size() == i + 1) return false;
    }
    if (failed.empty()) {
      positive_.insert(positive_.end(), identity.assumptions().begin(),
                       identity.assumptions().end());
      ++families_;
      return true;
    }
    // The other order of the thresholds may do better than a part of this one.
    if (!identity.assumptions().empty() && family.thresholds.size() > 1) return false;
    std::erase_if(family.members,
                  [&](const Member& member) { return failed.contains(member.rank); });
  }
  return false;
}

bool Resolver::meet_at(Value value, const Family& family, std::size_t rank, Identity& identity) {
  const auto there = [&](std::size_t position) {
    return substitute(piece_of(value, family, position), family, family.thresholds[rank],
                      &identity);
  };
  const Value below = there(2 * rank);
  const Value above = below ? there(2 * rank + 2) : Value();
  const Value on = above ? there(2 * rank + 1) : Value();
  if (!on) return false;
  if (identity.prove(below, above)) return identity.prove(below, on);
  // The sum of the pieces needs them to meet only where the variable is above the threshold.
  const std::vector<Value> margins = margins_of_minimum(family.variable, family.thresholds[rank]);
  return !margins.empty() && identity.prove(below, above, margins) &&
         (identity.prove(below, on) || identity.prove(above, on));
}

/// What is positive too where a minimum is above a threshold: each operand less that threshold.
std::vector<Value> Resolver::margins_of_minimum(Value variable, Value threshold) {
  std::vector<Value> margins;
  if (g_[variable].op != Op::min) return margins;
  for (const Value operand : g_[variable].operands) {
    margins.push_back(g_.subtract(operand, threshold));
    std::ranges::copy(margins_of_minimum(operand, threshold), std::back_inserter(margins));
  }
  return margins;
}

/// Even positions are the intervals, odd ones the thresholds between them.
Value Resolver::piece_of(Value value, const Family& family, std::size_t position) {
  Rewriter rewriter(g_, [&](Value part, Rewriter&) {
    return part < family.variable || g_[part].op == Op::read ? part : Value();
  });
  for (const Member& member : family.members) {
    const auto order = position <=> 2 * member.rank + 1;
    const int sign = member.solved.direction *
                     (static_cast<int>(std::is_gt(order)) - static_cast<int>(std::is_lt(order)));
    rewriter.replace(member.comparison,
                     g_.make(g_[member.comparison].op, {g_.real(sign), g_.real(0)}));
  }
  return rewriter(value);
}

/// While `checking`, it gives the invalid value for an arm that may be singular there.
Value Resolver::substitute(Value value, const Family& family, Value replacement,
                           Identity* checking) {
  bool singular = false;
  Rewriter rewriter(g_, [&](Value part, Rewriter& self) {
    if (part < family.variable || g_[part].op == Op::read ||
        std::ranges::count(family.premises.variables, part) > 0)
      return part;
    const Value remade = self.remake(part);
    if (checking == nullptr && (is_settled_(part) || moved_settled_.contains(part)))
      moved_settled_.insert(remade);
    if (checking == nullptr || remade == part) return remade;
    singular = singular || !std::isfinite(g_.as_real(remade).value_or(0));
    if (g_[part].op == Op::divide && g_[part].type == Type::real &&
        self(g_[part].operands[1]) != g_[part].operands[1]) {
      const Value divisor = self(g_[part].operands[1]);
      singular = singular || checking->sign_of(divisor).value_or(g_.varies(divisor) ? 0 : 1) == 0;
    }
    return remade;
  });
  rewriter.replace(family.variable, replacement);
  const Value result = rewriter(value);
  return singular ? Value() : result;
}

Value Resolver::clamped(const Family& family, std::size_t piece) {
  const auto bound = [&](Op op, std::size_t rank, Value inner) {
    g_.location = g_[std::ranges::find(family.members, rank, &Member::rank)->comparison].location;
    return g_.make(op, {inner, family.thresholds[rank]});
  };
  const Value y = family.variable;
  if (piece == 0) return bound(Op::min, 0, y);
  const Value above = bound(Op::max, piece - 1, y);
  if (piece == family.thresholds.size()) return above;
  // As a sum it needs one switch for each threshold, and none nested.
  const Value sum = g_.subtract(g_.add(above, bound(Op::min, piece, y)), y);
  return g_.make(Op::modelled, {bound(Op::min, piece, above), sum});
}

Value Resolver::join_pieces(Value value, const Family& family, const Premises& outer) {
  Value sum = g_.real(0);
  for (std::size_t i = 0; i <= family.thresholds.size(); ++i) {
    Premises within = family.premises;
    if (i > 0) {
      within.positive.push_back(g_.subtract(family.variable, family.thresholds[i - 1]));
      std::ranges::copy(margins_of_minimum(family.variable, family.thresholds[i - 1]),
                        std::back_inserter(within.positive));
    }
    if (i < family.thresholds.size())
      within.positive.push_back(g_.subtract(family.thresholds[i], family.variable));
    within.variables = outer.variables;
    within.variables.push_back(family.variable);
    Identity identity(g_, within, budget_);
    const Value simpler = identity.simplify(piece_of(value, family, 2 * i));
    positive_.insert(positive_.end(), identity.assumptions().begin(), identity.assumptions().end());
    const Value piece = eliminate(simpler, within);
    const Value start = i > 0 ? substitute(piece, family, family.thresholds[i - 1]) : g_.real(0);
    sum = g_.add(sum, g_.subtract(substitute(piece, family, clamped(family, i)), start));
  }
  return sum;
}

}  // namespace plgen::passes

#include "passes/kinks/polynomial.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <ranges>

#include "ir/elementals.hpp"

namespace plgen::passes {
using namespace ir;
namespace {

constexpr double roundings = 16 * std::numeric_limits<double>::epsilon();
/// A longer sum stays whole, which can only make a proof fail.
constexpr std::size_t most_terms = 200;

}  // namespace

Polynomial::Polynomial(double constant) { add_term({}, {constant, std::fabs(constant)}); }

std::optional<double> Polynomial::constant() const {
  if (terms_.empty()) return 0.0;
  if (terms_.size() > 1 || !terms_.begin()->first.empty()) return std::nullopt;
  return terms_.begin()->second.value;
}

void Polynomial::add_term(const Monomial& monomial, Coefficient coefficient) {
  Coefficient& sum = terms_[monomial];
  sum = {sum.value + coefficient.value, sum.scale + coefficient.scale};
  if (std::isfinite(sum.scale) && std::fabs(sum.value) <= roundings * sum.scale)
    terms_.erase(monomial);
}

Polynomial& Polynomial::add(const Polynomial& other, double factor) {
  for (const auto& [monomial, c] : other.terms_)
    add_term(monomial, {factor * c.value, std::fabs(factor) * c.scale});
  return *this;
}

Polynomial Polynomial::operator*(const Polynomial& other) const {
  Polynomial product;
  for (const auto& [left, a] : terms_) {
    for (const auto& [right, b] : other.terms_) {
      Monomial monomial = left;
      for (const auto& [atom, power] : right) {
        monomial[atom] += power;
        if (monomial[atom] == 0) monomial.erase(atom);
      }
      product.add_term(monomial, {a.value * b.value, std::max(a.scale * std::fabs(b.value),
                                                              b.scale * std::fabs(a.value))});
    }
  }
  return product;
}

const Polynomial& Algebra::expand(Value value) {
  if (const auto found = known_.find(value); found != known_.end()) return found->second;
  Polynomial result = is_whole_(value) ? atom(value) : derive(value);
  if (result.terms().size() > most_terms) result = atom(value);
  return known_[value] = std::move(result);
}

Polynomial Algebra::derive(Value value) {
  const Node& node = g_[value];
  if (const auto constant = g_.as_real(value)) return Polynomial(*constant);
  switch (node.op) {
    case Op::negate:
      return Polynomial().add(expand(node.operands[0]), -1);
    case Op::add:
    case Op::subtract:
      return Polynomial(expand(node.operands[0]))
          .add(expand(node.operands[1]), node.op == Op::add ? 1 : -1);
    case Op::multiply:
    case Op::divide: {
      const Polynomial& first = expand(node.operands[0]);
      const Polynomial second =
          node.op == Op::divide ? inverse(node.operands[1]) : expand(node.operands[1]);
      // 0 / 0 is not 0.
      if (node.op == Op::divide && expand(node.operands[1]).is_zero()) return atom(value);
      return first.terms().size() * second.terms().size() > 8 * most_terms ? atom(value)
                                                                           : first * second;
    }
    case Op::elemental:
    case Op::abs:
    case Op::min:
    case Op::max:
      return function(value);
    default:
      return atom(value);
  }
}

Polynomial Algebra::inverse(Value value) {
  const Polynomial& divisor = expand(value);
  if (divisor.terms().size() != 1) return atom(representative(value, divisors_, true), -1);
  Polynomial::Monomial monomial = divisor.terms().begin()->first;
  for (auto& [base, power] : monomial) power = -power;
  return Polynomial().add(Polynomial(monomial), 1 / divisor.terms().begin()->second.value);
}

Polynomial Algebra::function(Value value) {
  const Node& node = g_[value];
  std::vector<Value> operands = node.operands;
  for (Value& operand : operands) {
    const Polynomial& argument = expand(operand);
    if (const auto constant = numerator(argument).is_zero() ? 0.0 : argument.constant())
      operand = g_.real(*constant);
  }
  const Value simpler = g_.make(node.op, operands, node.payload);
  if (g_[simpler].op != node.op || g_[simpler].payload != node.payload) return expand(simpler);
  return atom(representative(simpler, functions_, false));
}

Value Algebra::representative(Value value, std::vector<Value>& seen, bool whole) {
  const auto same = [&](Value a, Value b) {
    return a == b || numerator(Polynomial(expand(a)).add(expand(b), -1)).is_zero();
  };
  const Node& node = g_[value];
  // Comparing may meet new ones, so the list can grow meanwhile.
  for (std::size_t i = 0; i < seen.size(); ++i) {
    const Value other = seen[i];
    if (whole ? same(value, other)
              : g_[other].op == node.op && g_[other].payload == node.payload &&
                    std::ranges::equal(node.operands, g_[other].operands, same)) {
      return other;
    }
  }
  seen.push_back(value);
  return value;
}

Polynomial Algebra::numerator(Polynomial polynomial) {
  // A divisor holds only those that were met before it.
  for (std::size_t i = divisors_.size(); i-- > 0 && !polynomial.is_zero();) {
    const Value divisor = divisors_[i];
    const auto power_in = [&](const Polynomial::Monomial& monomial) {
      return monomial.contains(divisor) ? monomial.at(divisor) : 0;
    };
    int lowest = 0;
    for (const auto& [monomial, coefficient] : polynomial.terms())
      lowest = std::min(lowest, power_in(monomial));
    if (lowest == 0) continue;
    Polynomial cleared;
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
      Polynomial::Monomial rest = monomial;
      rest.erase(divisor);
      Polynomial term = Polynomial::term(rest, coefficient);
      for (int k = lowest; k < power_in(monomial); ++k) {
        if (term.terms().size() > most_terms) return polynomial;
        term = term * expand(divisor);
      }
      cleared.add(term);
    }
    polynomial = cleared;
  }
  return polynomial;
}

}  // namespace plgen::passes

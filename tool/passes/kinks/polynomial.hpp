// Exact reasoning about real expressions, as quotients of polynomials in whatever is not
// arithmetic.
//
// Coefficients are doubles, since the source's constants have been rounded already: 1.0 / 3 * 3 and
// 1 are meant to be equal. Each carries the size of the terms that it was summed from, and counts
// as zero only if it is within a few roundings of that.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "ir/graph.hpp"

namespace plgen::passes {

class Polynomial {
 public:
  /// The power of each atom.
  using Monomial = std::map<ir::Value, int>;
  struct Coefficient {
    double value = 0;
    double scale = 0;
  };

  Polynomial() = default;
  explicit Polynomial(double constant);
  explicit Polynomial(const Monomial& monomial) : terms_{{monomial, {1, 1}}} {}
  static Polynomial term(const Monomial& monomial, Coefficient coefficient) {
    Polynomial result;
    result.terms_[monomial] = coefficient;
    return result;
  }

  const std::map<Monomial, Coefficient>& terms() const { return terms_; }
  bool is_zero() const { return terms_.empty(); }
  std::optional<double> constant() const;

  Polynomial& add(const Polynomial& other, double factor = 1);
  Polynomial operator*(const Polynomial& other) const;

 private:
  void add_term(const Monomial& monomial, Coefficient coefficient);

  std::map<Monomial, Coefficient> terms_;
};

class Algebra {
 public:
  /// What `is_whole` accepts is a variable of its own, whatever it is computed from.
  Algebra(ir::Graph& graph, std::function<bool(ir::Value)> is_whole)
      : g_(graph), is_whole_(std::move(is_whole)) {}

  const Polynomial& expand(ir::Value value);
  /// Zero exactly where `polynomial` is, with no quotients left.
  Polynomial numerator(Polynomial polynomial);

 private:
  static Polynomial atom(ir::Value value, int power = 1) {
    return Polynomial(Polynomial::Monomial{{value, power}});
  }
  Polynomial derive(ir::Value value);
  Polynomial inverse(ir::Value value);
  Polynomial function(ir::Value value);
  /// The first value met that is the same operation on equal operands.
  ir::Value representative(ir::Value value, std::vector<ir::Value>& seen, bool whole);

  ir::Graph& g_;
  std::function<bool(ir::Value)> is_whole_;
  std::unordered_map<ir::Value, Polynomial> known_;
  std::vector<ir::Value> functions_;
  std::vector<ir::Value> divisors_;  // Sums that are atoms because something is divided by them.
};

}  // namespace plgen::passes

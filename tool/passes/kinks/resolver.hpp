// Rewrites a branch whose arms meet in terms of min and max.
//
// Take all comparisons of one value y with thresholds b1 < ... < bk. Between them the expression is
// some P0, ..., Pk, free of those comparisons. If each two neighbours are provably equal at their
// threshold, the whole is
//     P0(min(y, b1)) + [P1(clamp(y, b1, b2)) - P1(b1)] + ... + [Pk(max(y, bk)) - Pk(bk)],
// in which no arm ever sees a y outside its own interval. The pieces are resolved in turn.
#pragma once

#include <functional>
#include <optional>
#include <unordered_set>

#include "passes/kinks/identity.hpp"
#include "passes/kinks/thresholds.hpp"

namespace plgen::passes {

struct Resolution {
  ir::Value model;
  /// Reals of the parameters that the proof takes to be above zero.
  std::vector<ir::Value> positive;
  /// The source's comparisons that are still open in it, in order.
  std::vector<ir::Value> jumps;
};

class Resolver {
 public:
  /// `guess` gives a parameter's likely value, which only picks the proof to try. What `is_settled`
  /// accepts has no open comparisons in it. Each case of a proof takes from `cases_left`.
  Resolver(ir::Graph& graph, std::function<double(ir::Value)> guess,
           std::function<bool(ir::Value)> is_settled, int& cases_left)
      : g_(graph),
        guess_(std::move(guess)),
        is_settled_(std::move(is_settled)),
        cases_left_(cases_left) {}

  /// An equal expression with fewer open comparisons, if there provably is one.
  std::optional<Resolution> resolve(ir::Value value);

 private:
  struct Member {
    ir::Value comparison;
    Threshold solved;
    std::size_t rank = 0;  ///< Of its threshold.
  };
  struct Family {
    ir::Value variable;
    std::vector<Member> members;
    std::vector<ir::Value> thresholds;  ///< Rising.
    Premises premises;
  };

  std::vector<ir::Value> open_in(ir::Value value) const;
  std::vector<Threshold> ways_to_solve(ir::Value comparison, ir::Value value) const;
  ir::Value eliminate(ir::Value value, const Premises& premises);
  Family gather(const Threshold& way, const std::vector<ir::Value>& open, const Premises& outer);
  bool arms_meet(ir::Value value, Family& family, bool reversed);
  bool rank(Family& family, Identity& identity, bool reversed);
  bool meet_at(ir::Value value, const Family& family, std::size_t rank, Identity& identity);
  std::vector<ir::Value> margins_of_minimum(ir::Value variable, ir::Value threshold);
  ir::Value join_pieces(ir::Value value, const Family& family, const Premises& outer);
  ir::Value piece_of(ir::Value value, const Family& family, std::size_t position);
  ir::Value substitute(ir::Value value, const Family& family, ir::Value replacement,
                       Identity* checking = nullptr);
  ir::Value clamped(const Family& family, std::size_t piece);

  ir::Graph& g_;
  std::function<double(ir::Value)> guess_;
  std::function<bool(ir::Value)> is_settled_;
  std::unordered_set<ir::Value> moved_settled_;  // Settled values with a clamp put into them.
  std::vector<ir::Value> positive_;
  int& cases_left_;
  int budget_ = 0;
  int families_ = 0;
};

/// Whether a value is a comparison that would be a jump.
bool is_open_comparison(const ir::Graph& graph, ir::Value value);

}  // namespace plgen::passes

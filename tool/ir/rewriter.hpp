// Makes a changed copy of values and statements. Whatever it remakes is folded anew.
#pragma once

#include <functional>
#include <unordered_map>
#include <utility>

#include "ir/statement.hpp"

namespace plgen::ir {

class Rewriter {
 public:
  /// Gives a value's replacement, or the invalid value to have it remade from rewritten operands.
  /// It may call the rewriter.
  using Rule = std::function<Value(Value, Rewriter&)>;

  explicit Rewriter(Graph& graph, Rule rule = nullptr) : graph_(graph), rule_(std::move(rule)) {}

  void replace(Value from, Value to) { values_[from] = to; }
  void replace(ArrayId from, ArrayId to) { arrays_[from] = to; }
  /// For moving a loop's body into another loop. The index is for the caller to replace.
  void replace(LoopId from, LoopId to) { loops_[from] = to; }

  Value operator()(Value value);
  ArrayId operator()(ArrayId array) const;
  Statement operator()(const Statement& statement);
  /// Leaves out stores and checks that can no longer happen.
  Block operator()(const Block& block);

  /// The same operation on rewritten operands, whatever the rule says of the value itself.
  Value remake(Value value);

 private:
  LoopId loop(LoopId id) const;

  Graph& graph_;
  Rule rule_;
  std::unordered_map<Value, Value> values_;
  std::unordered_map<ArrayId, ArrayId> arrays_;
  std::unordered_map<LoopId, LoopId> loops_;
};

}  // namespace plgen::ir

// Loops that search a table.
//
// Such a loop changes only integers until it ends, and what ends it are comparisons of one key with
// the table's entries. A walk, a bisection and std::upper_bound are all of that kind. One symbolic
// iteration is all that the runtime needs to tabulate it, so it costs one switch however long the
// table is. A walk from a remembered index is the further of that index and a walk from the end of
// the table, which set-up checks to be sorted.
#pragma once

#include <optional>
#include <vector>

#include "frontend/machine/loops.hpp"

namespace plgen::frontend {

/// Makes the arguments of the kernel, on first use.
const ir::SearchArguments& search_arguments(ir::Program& program);

class Searches {
 public:
  Searches(LoopRunner& loops, const LoopParts& loop)
      : loops_(loops), m_(loops.m_), g_(loops.g_), loop_(loop) {}

  /// Runs the loop as a search. Returns false, with nothing changed, if it is none.
  bool run();

  /// Gives the row of `key`. `reads` are those that the search needs. They must stay inside
  /// the table from any place, as the kernel runs an iteration of every search from the same one.
  static Value look_up(Machine& machine, const ir::Search& search, const ir::Block& reads,
                       Value key);
  static Value column_of(ir::Graph& g, Value row, std::int64_t column);

 private:
  struct Variable {
    Object* object;
    Datum like;   ///< A value that it has had, for its type and its target.
    Value start;  ///< Invalid if it has none.
    Value next;
    bool changes_on_exit_only;
  };
  struct Lowered;

  // Recognition, in search_recognition.cpp.
  bool find_variables();
  /// Returns whether it has found no further variable.
  bool try_iteration(bool is_symbolic);
  void take_changes(const Machine::Memory& changes);
  Value where_changed(Object* object, Value index, const Cell& cell);
  Value as_integer(const Datum& datum) const;
  Datum as_datum(const Variable& variable, Value integer) const;
  bool is_own(Value value) const;
  bool is_outer(Value value) const;
  std::pair<Value, Value> sides_of(Value comparison) const;
  bool find_key();

  // Lowering to a table.
  bool is_stable(ir::ArrayId array) const;
  Lowered lower(const std::vector<Value>& at, ir::LoopId loop, std::optional<bool> outcome = {});
  std::int64_t step_of_walk();
  std::optional<std::int64_t> offset_of(Value index);
  bool find_range();
  bool check_order(std::int64_t step);
  void apply(const ir::Search& search, const ir::Block& reads, std::int64_t step);

  LoopRunner& loops_;
  Machine& m_;
  ir::Graph& g_;
  const LoopParts& loop_;
  ir::ArrayId at_;
  ir::LoopId id_;
  std::vector<Variable> variables_;
  bool is_search_ = true;
  /// Whether the last iteration does more than set integers, and so is to be run as it is.
  bool repeats_last_ = false;
  Value test_, stopped_, returned_, key_;
  std::vector<Value> comparisons_;
  ir::Block statements_;
  std::vector<std::pair<Value, Value>> ranges_;
  std::size_t walker_ = 0;  // Among the variables, and its range.
  Value lowest_, highest_;
};

}  // namespace plgen::frontend

#include "frontend/machine/searches.hpp"

#include <algorithm>
#include <limits>

#include "frontend/machine/finally.hpp"
#include "frontend/machine/logic.hpp"
#include "ir/affine.hpp"
#include "ir/limits.hpp"
#include "ir/rewriter.hpp"
#include "ir/schedule.hpp"
#include "plgen/detail/contract/breakpoints.hpp"

namespace plgen::frontend {
using ir::Level;
using ir::Op;
using ir::Type;

/// An iteration on other integers, and on the kernel's key.
struct Searches::Lowered {
  ir::Search search;
  Value goes_on;
  ir::Block reads;
  bool is_valid = true;
};

const ir::SearchArguments& search_arguments(ir::Program& program) {
  ir::Graph& g = program.graph;
  if (program.search.at) return program.search;
  const Value width = g.integer(detail::search_width);
  const auto array = [&](const char* name, Type type, Value length) {
    return g.add_array({.name = name,
                        .type = type,
                        .storage = ir::Storage::argument,
                        .level = Level::mode,
                        .length = length});
  };
  return program.search = {g.argument("table", Type::integer, Level::mode),
                           g.argument("key", Type::real, Level::mode),
                           array("at", Type::integer, width),
                           array("first", Type::integer, width),
                           array("next", Type::integer, width),
                           array("ending", Type::integer, {}),
                           array("edges", Type::real, width)};
}

Value Searches::look_up(Machine& machine, const ir::Search& search, const ir::Block& reads,
                        Value key) {
  ir::Graph& g = machine.g;
  std::vector<ir::Search>& searches = machine.program.searches;
  const auto number = std::ranges::find(searches, search) - searches.begin();
  if (number == std::ssize(searches)) {
    searches.push_back(search);
    const ir::SearchArguments& arguments = search_arguments(machine.program);
    ir::Block& top = machine.loops_.front().body;
    ir::append(top, reads);
    const auto store = [&](ir::ArrayId array, const std::vector<Value>& values) {
      for (std::int64_t i = 0; i < std::ssize(values); ++i) {
        top.emplace_back(ir::Store{array,
                                   g.integer(i),
                                   values[static_cast<std::size_t>(i)],
                                   g.equal(arguments.table, g.integer(number)),
                                   {}});
      }
    };
    store(arguments.first, search.first);
    store(arguments.next, search.next);
    store(arguments.ending, {search.ending});
    store(arguments.edges, search.edges);
  }
  return g.make(Op::search, {key}, number);
}

Value Searches::column_of(ir::Graph& g, Value row, std::int64_t column) {
  return g.make(Op::to_integer,
                {g.make(Op::entry, {row}, ir::entry_payload(g[row].payload, column))});
}

/// Whether no loop around this one changes it.
bool Searches::is_stable(ir::ArrayId array) const {
  bool is_stored = false;
  for (std::size_t depth = 1; depth < m_.loops_.size(); ++depth) {
    ir::walk(m_.loops_[depth].body, [&](const ir::Statement& statement) {
      is_stored = is_stored ||
                  (statement.as<ir::Store>() != nullptr && ir::array_of(g_, statement) == array);
    });
  }
  const auto changes = [&](const LoopRunner::Plan::Variable& one) {
    return one.object->backing == array;
  };
  return !is_stored && std::ranges::none_of(loops_.open_plans_, [&](const LoopRunner::Plan* plan) {
    return std::ranges::any_of(plan->variables, changes);
  });
}

Searches::Lowered Searches::lower(const std::vector<Value>& at, ir::LoopId loop,
                                  std::optional<bool> outcome) {
  Lowered result;
  const Value key = search_arguments(m_.program).key;
  ir::Rewriter lowered(g_, [&](Value value, ir::Rewriter& self) -> Value {
    const ir::Node& node = g_[value];
    if (node.op == Op::load && node.array() == at_)
      return at[static_cast<std::size_t>(g_.as_integer(node.operands[0]).value_or(0))];
    if (node.op == Op::read && node.loop == id_) {
      const Value index = self(node.operands[0]);
      result.is_valid =
          result.is_valid && is_stable(node.array()) && (!g_[index].loop || g_[index].loop == loop);
      return ir::read(g_, result.reads, loop, node.array(), index);
    }
    if (std::ranges::count(comparisons_, value) == 0) return {};
    const auto [a, b] = sides_of(value);
    const Value entry = self(a == key_ ? b : a);
    result.search.edges.push_back(entry);
    if (outcome) return g_.boolean(*outcome);
    return a == key_ ? g_.make(node.op, {key, entry}) : g_.make(node.op, {entry, key});
  });
  const auto take = [&](Value value) {
    const Value own = lowered(value);
    result.is_valid = result.is_valid && !g_.varies(own) && (!g_[own].loop || g_[own].loop == loop);
    return own;
  };
  result.goes_on = take(g_.both(test_, g_.logical_not(stopped_)));
  const Value returns = repeats_last_ ? g_.boolean(false) : g_.both(test_, returned_);
  Value ending =
      g_.select(result.goes_on, g_.integer(detail::goes_on),
                g_.select(take(returns), g_.integer(detail::returns), g_.integer(detail::leaves)));
  for (auto k = std::ssize(statements_); k-- > 0;) {
    if (const auto* check = statements_[static_cast<std::size_t>(k)].as<ir::Check>())
      ending =
          g_.select(take(check->failed), g_.integer(detail::first_fault + check->fault), ending);
  }
  result.search.ending = ending;
  const Value moves = repeats_last_ ? result.goes_on : take(test_);
  for (std::size_t v = 0; v < variables_.size(); ++v) {
    const bool stays = repeats_last_ && variables_[v].changes_on_exit_only;
    result.search.next.push_back(stays ? at[v] : g_.select(moves, take(variables_[v].next), at[v]));
  }
  return result;
}

/// 1 or -1 if the loop moves one index by that. Else 0.
std::int64_t Searches::step_of_walk() {
  const auto walks = [](const Variable& variable) { return !variable.changes_on_exit_only; };
  if (std::ranges::count_if(variables_, walks) != 1) return 0;
  walker_ = static_cast<std::size_t>(std::ranges::find_if(variables_, walks) - variables_.begin());
  Value next = variables_[walker_].next;
  while (g_[next].op == Op::select) {
    const auto can_go_on = [&](Value arm) {
      return can_hold(g_, g_.both(g_.logical_not(stopped_), arm));
    };
    const Value condition = g_[next].operands[0];
    if (can_go_on(condition) == can_go_on(g_.logical_not(condition))) return 0;
    next = g_[next].operands[can_go_on(condition) ? 1 : 2];
  }
  const std::int64_t step = offset_of(next).value_or(0);
  return variables_[walker_].start && std::abs(step) == 1 ? step : 0;
}

/// From the index of the walk. It shows far from the ends, whatever wraps around near them.
std::optional<std::int64_t> Searches::offset_of(Value index) {
  constexpr std::int64_t inside = 100;
  const auto at = [&](std::int64_t walker) {
    ir::Rewriter there(g_);
    there.replace(g_.load(at_, g_.integer(static_cast<std::int64_t>(walker_))), g_.integer(walker));
    return g_.as_integer(there(index));
  };
  if (!at(inside) || at(inside + 1) != *at(inside) + 1) return std::nullopt;
  return *at(inside) - inside;
}

/// That of the indices from which a walk can start.
bool Searches::find_range() {
  lowest_ = g_.integer(0);
  for (const auto& [index, count] : ranges_) {
    const auto offset = offset_of(index);
    if (!offset || g_[count].loop || g_.varies(count)) return false;
    // What only the last iteration reads sets no limit to the walk.
    const auto is_index = [&, index = index](Value part) { return part == index; };
    if (!ir::depends_on(g_, comparisons_[0], is_index)) continue;
    const Value last = g_.offset(count, -*offset - 1);
    lowest_ = g_.max(lowest_, g_.integer(-*offset));
    highest_ = highest_ ? g_.min(highest_, last) : last;
  }
  return static_cast<bool>(highest_);
}

// A walk that passes one entry must pass all before it.
bool Searches::check_order(std::int64_t step) {
  const auto passes = [&](bool outcome) {
    return can_hold(g_, lower(std::vector(variables_.size(),
                                          g_.load(search_arguments(m_.program).at, g_.integer(0))),
                              {}, outcome)
                            .goes_on);
  };
  if (comparisons_.size() != 1 || g_[comparisons_[0]].op == Op::equal ||
      passes(true) == passes(false))
    return false;
  const bool outcome = passes(true);
  const bool key_is_above = (sides_of(comparisons_[0]).second == key_) == outcome;
  const ir::Fault fault{
      "the table is not sorted, so this search depends on where it starts", g_.location, {}};
  const auto fill = [&](ir::Block& body, ir::LoopId loop, Value i) {
    const auto threshold = [&](std::int64_t offset) {
      const Lowered one = lower(
          std::vector(variables_.size(), g_.offset(g_.add(lowest_, i), offset)), loop, outcome);
      ir::append(body, one.reads);
      const Value entry = one.search.edges[0];
      return g_.select(one.goes_on, key_is_above ? entry : g_.negate(entry),
                       g_.real(std::numeric_limits<double>::infinity()));
    };
    const Value earlier = threshold(step > 0 ? 0 : 1);
    body.emplace_back(
        ir::Check{g_.less(threshold(step > 0 ? 1 : 0), earlier), m_.program.add_fault(fault)});
  };
  if (loops_.trials_ == 0)
    m_.loops_.front().body.emplace_back(ir::repeat(g_, {}, g_.subtract(highest_, lowest_), fill));
  return true;
}

void Searches::apply(const ir::Search& search, const ir::Block& reads, std::int64_t step) {
  const Value row = look_up(m_, search, reads, key_);
  const Value ending = column_of(g_, row, ir::ending_column);
  m_.check(g_.equal(ending, g_.integer(detail::endless)), "this search does not end");
  std::set<int> faults;
  for (const ir::Statement& statement : statements_) {
    const auto* check = statement.as<ir::Check>();
    if (check == nullptr || !faults.insert(check->fault).second) continue;
    const Value failed = g_.equal(ending, g_.integer(detail::first_fault + check->fault));
    m_.block().emplace_back(ir::Check{g_.both(m_.guard(), failed), check->fault});
  }
  for (std::int64_t v = 0; v < std::ssize(variables_); ++v) {
    const Variable& variable = variables_[static_cast<std::size_t>(v)];
    if (repeats_last_ && variable.changes_on_exit_only) continue;
    Value found = column_of(g_, row, ir::first_variable_column + v);
    if (step != 0) {
      const auto is_before = [&](Value a, Value b) {
        return step > 0 ? g_.less(a, b) : g_.less(b, a);
      };
      m_.check(is_before(variable.start, search.first[0]), "a search starts outside its table");
      found = g_.select(is_before(variable.start, found), found, variable.start);
    }
    m_.store(m_.first(variable.object), as_datum(variable, found));
  }
  if (repeats_last_) {
    m_.when(loop_.test(), [&] { loops_.iterate(loop_); });
  } else if (!g_.is_false(returned_)) {
    m_.flow.returned = g_.equal(ending, g_.integer(detail::returns));
  }
}

bool Searches::run() {
  if (m_.is_before_the_run() || m_.in_init || loop_.test_has_effects || m_.ranges_ != nullptr)
    return false;
  const auto location = temporarily(g_.location, g_.location);
  id_ = g_.add_loop(m_.loops_.back().id, "i");
  at_ = g_.add_array({.name = "at",
                      .type = Type::integer,
                      .storage = ir::Storage::argument,
                      .level = Level::time,
                      .length = g_.integer(detail::search_width)});
  const ir::LocationId here = g_.location;
  try {
    if (!find_variables() || !find_key()) return false;
  } catch (const Refusal&) {
    return false;
  } catch (const PathEnds&) {
    return false;
  }
  g_.location = here;

  std::vector<Value> first, at;
  for (const Variable& variable : variables_) {
    const bool matters = variable.start && !(repeats_last_ && variable.changes_on_exit_only);
    first.push_back(matters ? variable.start : g_.integer(0));
    at.push_back(g_.load(search_arguments(m_.program).at, g_.integer(std::ssize(at))));
  }
  const auto is_fixed = [&](Value start) { return !g_.varies(start) && !g_[start].loop; };
  const auto is_short = [&](const auto& range) {
    return g_.as_integer(range.second).value_or(ir::limits::short_table + 1) <=
           ir::limits::short_table;
  };
  std::int64_t step = 0;
  if (std::ranges::all_of(first, is_fixed)) {
    if (std::ranges::all_of(ranges_, is_short)) return false;
  } else {
    step = step_of_walk();
    if (step == 0 || !find_range()) return false;
    repeats_last_ = repeats_last_ || variables_.size() > 1 || !g_.is_false(returned_);
    std::ranges::fill(first, step > 0 ? lowest_ : highest_);
  }
  Lowered lowered = lower(at, {});
  if (!lowered.is_valid || (step != 0 && !check_order(step))) return false;
  lowered.search.first = first;
  apply(lowered.search, lowered.reads, step);
  return true;
}

}  // namespace plgen::frontend

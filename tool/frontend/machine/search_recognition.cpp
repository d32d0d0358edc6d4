// Whether a loop is a search: trial iterations find its integers, and the key that it compares.
#include <algorithm>
#include <functional>
#include <set>

#include "frontend/machine/finally.hpp"
#include "frontend/machine/logic.hpp"
#include "frontend/machine/searches.hpp"
#include "ir/rewriter.hpp"
#include "ir/schedule.hpp"
#include "plgen/detail/contract/breakpoints.hpp"

namespace plgen::frontend {
using ir::Level;
using ir::Op;
using ir::Type;

Value Searches::as_integer(const Datum& datum) const {
  if (const auto* place = std::get_if<Place>(&datum))
    return place->object != nullptr && place->object->kind != Object::Kind::choice ? place->index
                                                                                   : Value();
  const auto* value = std::get_if<Value>(&datum);
  if (value == nullptr || g_[*value].type == Type::real) return {};
  return g_[*value].type == Type::integer ? *value
                                          : g_.select(*value, g_.integer(1), g_.integer(0));
}

Datum Searches::as_datum(const Variable& variable, Value integer) const {
  if (const auto* place = std::get_if<Place>(&variable.like)) return Place{place->object, integer};
  const bool is_flag = g_[std::get<Value>(variable.like)].type == Type::boolean;
  return is_flag ? g_.less(g_.integer(0), integer) : integer;
}

/// The condition under which a cell differs from what the object held before the iteration.
Value Searches::where_changed(Object* object, Value index, const Cell& cell) {
  const auto old = object->contents.cells.find(index);
  const bool had_cell = old != object->contents.cells.end();
  if (cell.due == nullptr || (had_cell && old->second.due == cell.due)) return g_.boolean(false);
  const Datum before = had_cell          ? old->second.datum
                       : object->backing ? Datum()
                                         : m_.untouched(object, index);
  if (std::holds_alternative<Unset>(before)) return cell.defined;
  const auto number_in = [&](const Datum& datum) {
    const auto* value = std::get_if<Value>(&datum);
    return value != nullptr ? *value : as_integer(datum);
  };
  const std::function<Value(Value)> differs = [&](Value value) {
    if (value == number_in(before)) return g_.boolean(false);
    const ir::Node& node = g_[value];
    if (node.op != Op::select) return g_.boolean(true);
    const Value first = differs(node.operands[1]);
    return g_.select(node.operands[0], first, differs(node.operands[2]));
  };
  return number_in(cell.datum) ? differs(number_in(cell.datum)) : g_.boolean(true);
}

void Searches::take_changes(const Machine::Memory& changes) {
  for (const auto& [object, contents] : changes) {
    for (const auto& [index, cell] : contents.cells) {
      const Value changed = where_changed(object, index, cell);
      if (g_.is_false(changed)) continue;
      const bool is_on_exit = !can_hold(g_, g_.both(g_.logical_not(stopped_), changed));
      const Value integer = g_.as_integer(object->count) == 1 ? as_integer(cell.datum) : Value();
      if (!integer) {
        (is_on_exit ? repeats_last_ : is_search_) = is_on_exit;
        continue;
      }
      auto variable = std::ranges::find(variables_, object, &Variable::object);
      if (variable == variables_.end()) {
        const Datum start = m_.peek(m_.first(object));
        is_search_ = is_search_ && (as_integer(start) || std::holds_alternative<Unset>(start));
        variables_.push_back(
            {object, as_integer(start) ? start : cell.datum, as_integer(start), {}, true});
        variable = variables_.end() - 1;
      }
      const Value at = g_.load(at_, g_.integer(variable - variables_.begin()));
      variable->next = g_.select(cell.defined, integer, at);
      variable->changes_on_exit_only = variable->changes_on_exit_only && is_on_exit;
      const auto* place = std::get_if<Place>(&cell.datum);
      is_search_ = is_search_ && (place == nullptr || as_datum(*variable, integer) == cell.datum);
    }
  }
}

bool Searches::try_iteration(bool is_symbolic) {
  const std::size_t known = variables_.size();
  const auto trial = temporarily(loops_.trials_, loops_.trials_ + 1);
  const auto ranges = temporarily(m_.ranges_, &ranges_);
  ranges_.clear();
  const LoopRunner::Plan plan{.id = id_};
  loops_.open(plan);
  const Finally undo([&] { loops_.close(&statements_); });
  // The table is the same wherever it is searched.
  m_.frames_.back().guard = m_.frames_.back().fixed_guard = g_.boolean(true);
  for (std::int64_t v = 0; v < std::ssize(variables_) && is_symbolic; ++v) {
    Variable& variable = variables_[static_cast<std::size_t>(v)];
    variable.next = g_.load(at_, g_.integer(v));
    if (variable.start) m_.store(m_.first(variable.object), as_datum(variable, variable.next));
  }
  test_ = m_.on_this_path(loop_.test());
  is_search_ = !g_.is_false(test_);
  if (!is_search_) return true;
  Machine::Memory changes = Machine::no_memory();
  {
    m_.open_frame(test_);
    const Finally close([&] { changes = m_.close_frame(); });
    loops_.iterate(loop_);
    returned_ = m_.flow.returned;
    stopped_ = g_.either(m_.flow.broke, returned_);
    if (loop_.increment) m_.unless_stopped(loop_.increment);
  }
  take_changes(changes);
  return variables_.size() == known;
}

bool Searches::find_variables() {
  try_iteration(false);
  const auto moves = [&](const Variable& variable) {
    return g_.varies(variable.next) && is_outer(variable.next);
  };
  if (!is_search_ ||
      !(g_.varies(test_) || g_.varies(stopped_) || std::ranges::any_of(variables_, moves)))
    return false;
  while (is_search_ && std::ssize(variables_) <= detail::search_width && !try_iteration(true)) {
  }
  const auto is_plain = [](const ir::Statement& statement) {
    return statement.as<ir::Read>() != nullptr || statement.as<ir::Check>() != nullptr;
  };
  return is_search_ && std::ssize(variables_) <= detail::search_width && !ranges_.empty() &&
         std::ranges::all_of(statements_, is_plain);
}

bool Searches::is_own(Value value) const {
  return ir::depends_on(
      g_, value, [&](Value part) { return g_[part].op == Op::load && g_[part].array() == at_; });
}

/// Whether it varies by more than the loop's own integers.
bool Searches::is_outer(Value value) const {
  return ir::depends_on(g_, value, [&](Value part) {
    const ir::Node& node = g_[part];
    if (node.op == Op::load || node.op == Op::read)
      return node.array() != at_ && g_[node.array()].level >= Level::time;
    return node.operands.empty() && g_.varies(part);
  });
}

/// a - b has the sign of their order.
std::pair<Value, Value> Searches::sides_of(Value comparison) const {
  const Value a = g_[comparison].operands[0];
  const Value b = g_[comparison].operands[1];
  const auto is_difference = [&](Value side, Value other) {
    return g_[side].op == Op::subtract && g_.as_real(other) == 0.0 && is_own(side);
  };
  if (is_difference(a, b)) return {g_[a].operands[0], g_[a].operands[1]};
  if (is_difference(b, a)) return {g_[b].operands[1], g_[b].operands[0]};
  return {a, b};
}

bool Searches::find_key() {
  std::set<Value> found;
  const auto add = [&](Value value) {
    const ir::Node& node = g_[value];
    if (node.type == Type::boolean && node.operands.size() == 2 &&
        g_[node.operands[0]].type == Type::real && is_own(value) && is_outer(value))
      found.insert(value);
    return false;
  };
  for (const Value root : {test_, stopped_}) ir::depends_on(g_, root, add);
  for (const Variable& variable : variables_) ir::depends_on(g_, variable.next, add);
  // Entries that are computed from the integers may never end.
  const std::function<bool(Value)> counts = [&](Value value) {
    if (g_[value].op == Op::load || g_[value].op == Op::read) return g_[value].array() == at_;
    return g_.varies(value) && std::ranges::any_of(g_[value].operands, counts);
  };
  for (const Value comparison : found) {
    const auto [a, b] = sides_of(comparison);
    const auto [key, entry] = is_own(a) ? std::pair(b, a) : std::pair(a, b);
    if (is_own(key) || is_outer(entry) || counts(entry) || (key_ && key != key_)) return false;
    key_ = key;
  }
  comparisons_.assign(found.begin(), found.end());
  return key_ && std::ssize(found) <= detail::search_width;
}

}  // namespace plgen::frontend

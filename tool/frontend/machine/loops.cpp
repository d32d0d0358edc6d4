#include "frontend/machine/loops.hpp"

#include <algorithm>
#include <utility>

#include "frontend/machine/finally.hpp"
#include "frontend/machine/logic.hpp"
#include "frontend/machine/trip_count.hpp"
#include "ir/affine.hpp"
#include "ir/limits.hpp"

namespace plgen::frontend {
using ir::Level;
using ir::Op;
using ir::Type;
namespace {

/// A loop that only the state can end is unrolled this often, and then fails at run time.
constexpr int most_open_ended = 32;
/// A search with a constant bound up to this is unrolled, so that its arms can be shown to meet.
constexpr int longest_search = 2000;

/// The integer in a number or a pointer.
Value position_of(const ir::Graph& g, const Datum& datum) {
  if (const auto* place = std::get_if<Place>(&datum)) return place->object != nullptr ? place->index : Value();
  const auto* value = std::get_if<Value>(&datum);
  return value != nullptr && g[*value].type == Type::integer ? *value : Value();
}

Datum at_position(const Datum& like, Value position) {
  const auto* place = std::get_if<Place>(&like);
  return place != nullptr ? Datum(Place{place->object, position}) : position;
}

bool was_changed(const Contents& before, const Contents& after) {
  return std::ranges::any_of(after.cells, [&](const auto& entry) {
    const auto old = before.cells.find(entry.first);
    return entry.second.due != nullptr && (old == before.cells.end() || old->second.due != entry.second.due);
  });
}

}  // namespace

struct LoopRunner::Plan {
  struct Variable {
    Object* object;
    Datum start;  ///< Unset unless it is still thought to move by a constant step.
    Value step;
  };

  ir::LoopId id;
  std::vector<Variable> variables;
  bool exits = false;
  bool steps_before_exit = false;
  TripCount trips;

  bool has(const Object* object) const { return std::ranges::count(variables, object, &Variable::object) > 0; }
};

struct LoopRunner::Progress {
  int iterations = 0;
  int open_ended = 0;
  bool may_keep = false;
  std::optional<Refusal> obstacle;
  ir::LocationId location;
};

void LoopRunner::run(const LoopParts& loop) {
  const Value never = g_.boolean(false);
  const Finally restore([this, outer = m_.flow] { m_.flow = {m_.flow.returned, outer.broke, outer.continued}; });
  m_.flow.broke = m_.flow.continued = never;
  if (!loop.tests_last) return run_testing_first(loop);
  iterate(loop);
  m_.unless_stopped([&] { run_testing_first(loop); });
}

void LoopRunner::run_testing_first(const LoopParts& loop) {
  Progress progress{.location = g_.location};
  const std::optional<int> count = loop.increment ? probe(loop) : std::nullopt;
  const bool is_short = count && (*count <= 1 || (*count <= ir::limits::short_loop && *count * unrolled_ <= ir::limits::short_nest));
  if (!is_short && loop.increment && try_to_keep(loop, progress.obstacle)) return;
  // A loop without an increment shows how long it is only by running.
  progress.may_keep = !loop.increment;
  const auto factor = temporarily(unrolled_, std::min(unrolled_ * std::max(1, count.value_or(1)), ir::limits::short_nest));
  unroll(loop, progress);
}

void LoopRunner::for_each(Value count, const std::function<void(Value)>& body) {
  const Place i = m_.variable(Type::integer, "i");
  m_.store(i, g_.integer(0));
  run({[&] { return g_.less(m_.load_number(i), count); }, [&] { body(m_.load_number(i)); },
       [&] { m_.store(i, g_.offset(m_.load_number(i), 1)); }});
}

void LoopRunner::for_each_element(Value count, const std::function<void(Value)>& body) {
  if (g_.as_integer(count).value_or(ir::limits::cells + 1) > ir::limits::cells) return for_each(count, body);
  for (std::int64_t i = 0; i < g_.as_integer(count); ++i) body(g_.integer(i));
}

Value LoopRunner::runs_since(const Object& object) {
  Value runs = g_.integer(trials_ > 0 ? 0 : 1);
  for (std::size_t f = 1; f < m_.frames_.size() && trials_ == 0; ++f) {
    const Machine::Frame& frame = m_.frames_[f];
    if (frame.birth < object.birth || frame.blocks == m_.frames_[f - 1].blocks) continue;
    const Value count = m_.loops_[frame.blocks - 1].count;
    if (!count || g_[count].loop) return {};
    runs = g_.multiply(runs, g_.max(count, g_.integer(0)));
  }
  return runs;
}

// Counts by the test and the increment alone. That may be wrong, but only the choice rests on it.
std::optional<int> LoopRunner::probe(const LoopParts& loop) {
  Plan nothing{.id = g_.add_loop(m_.loops_.back().id, "i")};
  const auto trial = temporarily(trials_, trials_ + 1);
  const auto location = temporarily(g_.location, g_.location);
  open(nothing);
  const Finally undo([this] { close(); });
  int count = 0;
  try {
    for (; count <= ir::limits::short_loop; ++count) {
      const Value goes_on = loop.test();
      if (g_.is_false(goes_on)) return count;
      if (!g_.is_true(goes_on) && !g_.varies(goes_on)) break;
      loop.increment();
    }
  } catch (const Refusal&) {
    return std::nullopt;
  } catch (const PathEnds&) {
    return count;
  }
  return std::nullopt;
}

void LoopRunner::iterate(const LoopParts& loop) {
  loop.body();
  m_.flow.continued = g_.boolean(false);
}

void LoopRunner::unroll(const LoopParts& loop, Progress& progress) {
  const auto give_up = [&](const char* problem) {
    if (progress.obstacle) throw Refusal(*progress.obstacle);
    throw Refusal(progress.location, problem,
                  "count with an integer that moves by a constant step towards a bound that the loop does not change");
  };
  const auto finish_iteration = [&] {
    if (loop.increment) loop.increment();
  };
  // What follows a condition that is not constant is the arm of a branch.
  const auto go_on = [&] {
    m_.unless_stopped([&] {
      finish_iteration();
      unroll(loop, progress);
    });
  };

  for (;; ++progress.iterations) {
    if (progress.iterations > ir::limits::unrolling) give_up("this loop does not end within the limit for unrolling");
    const Peek next = peek_at_test(loop);
    // A bisection ends only if it knows which way it went.
    if (next.chosen) {
      return m_.branch(g_[next.chosen].operands[0], [&] { unroll(loop, progress); }, [&] { unroll(loop, progress); });
    }
    const bool undecided = g_[next.test].op != Op::constant && !g_.varies(next.test);
    if (progress.may_keep && (g_[fixed_part(g_, next.test)].op != Op::constant || progress.iterations == ir::limits::short_loop) && !g_.is_false(next.test)) {
      progress.may_keep = false;
      if (try_to_keep(loop, progress.obstacle)) return;
    }
    if (undecided && next.reads_integers) give_up("cannot tell how often this loop runs");

    const Value test = m_.on_this_path(loop.test());
    if (g_.is_false(test)) return;
    if (!g_.is_true(test)) {
      const auto depth = temporarily(progress.open_ended, next.reads_integers ? 0 : progress.open_ended + 1);
      return m_.when(test, [&] {
        g_.location = progress.location;
        if (progress.open_ended > most_open_ended) m_.fail("this loop runs more than 32 times");
        iterate(loop);
        go_on();
      });
    }
    iterate(loop);
    if (!g_.is_false(m_.stopped())) return go_on();
    finish_iteration();
  }
}

LoopRunner::Peek LoopRunner::peek_at_test(const LoopParts& loop) {
  const auto loaded = temporarily(m_.loaded_integers_, {});
  const auto watching = temporarily(m_.watches_integers_, true);
  const auto trial = temporarily(trials_, trials_ + 1);
  const auto statements = static_cast<std::ptrdiff_t>(m_.block().size());
  Peek peek;
  m_.open_frame(g_.boolean(true));
  const Finally undo([&] {
    m_.close_frame();
    // Its reads go unused, and its stores were due anyway.
    ir::Block& block = m_.block();
    block.erase(std::remove_if(block.begin() + statements, block.end(), [](const auto& s) { return s.template as<ir::Check>() != nullptr; }), block.end());
  });
  try {
    peek.test = m_.on_this_path(loop.test());
  } catch (const PathEnds&) {
    peek.test = g_.boolean(true);
  }
  peek.reads_integers = !m_.loaded_integers_.empty();
  const auto chosen = std::ranges::find_if(m_.loaded_integers_, [&](Value v) { return g_[v].cases > 1; });
  if (chosen != m_.loaded_integers_.end() && !g_.is_false(peek.test)) peek.chosen = *chosen;
  return peek;
}

// Reads that were made before a level rose have too low a level, so the body must be run again.
bool LoopRunner::levels_rose_since(Moment start) const {
  return std::any_of(m_.raised_.begin() + start.raised, m_.raised_.end(), [&](std::size_t birth) { return birth <= start.births; });
}

void LoopRunner::open(const Plan& plan) {
  m_.loops_.push_back({plan.id, {}, {}});
  m_.open_frame(g_.boolean(true));
}

Machine::Memory LoopRunner::close(ir::Block* body) {
  if (body != nullptr) *body = std::move(m_.block());
  m_.loops_.pop_back();
  return m_.close_frame();
}

void LoopRunner::forget(Object* object) {
  Contents& contents = m_.touch(object);
  if (object->kind == Object::Kind::number) {
    m_.flush(object);
    contents.cells.clear();
    contents.symbolic = 0;
    return;
  }
  for (auto& [index, cell] : contents.cells) cell = m_.new_cell(Unusable{"a pointer that a loop has moved"}, g_.boolean(true));
}

Datum LoopRunner::stepped(const Datum& start, Value by) { return at_position(start, g_.add(position_of(g_, start), by)); }

bool LoopRunner::try_to_keep(const LoopParts& loop, std::optional<Refusal>& obstacle) {
  if (m_.is_before_the_run()) return false;
  const auto location = temporarily(g_.location, g_.location);
  Plan plan{.id = g_.add_loop(m_.loops_.back().id, "i")};
  try {
    while (study(loop, plan)) {
    }
    return keep(loop, plan);
  } catch (const Refusal& refusal) {
    obstacle = refusal;
    return false;
  }
}

// One trial iteration, in which each variable found so far has an unknown value. Returns whether it
// has changed the plan.
bool LoopRunner::study(const LoopParts& loop, Plan& plan) {
  const auto trial = temporarily(trials_, trials_ + 1);
  const Moment start = now();
  const bool is_first = plan.variables.empty();
  bool changed = false;
  Machine::Memory after = Machine::no_memory();
  {
    open(plan);
    const Finally undo([&] { after = close(); });
    std::vector<Value> unknowns;
    for (const Plan::Variable& variable : plan.variables) {
      const Value start = position_of(g_, variable.start);
      unknowns.push_back(start ? g_.result(Type::integer, std::max(Level::parameter, g_[start].level), plan.id) : Value());
      if (start) {
        m_.store(m_.first(variable.object), at_position(variable.start, unknowns.back()));
      } else {
        forget(variable.object);
      }
    }
    try {
      loop.test();
      iterate(loop);
      const Value stopped = g_.either(m_.flow.broke, m_.flow.returned);
      plan.exits = plan.exits || !g_.is_false(stopped);
      for (std::size_t v = 0; v < unknowns.size() && plan.exits; ++v) {
        if (!unknowns[v]) continue;
        const Value now = position_of(g_, m_.peek(m_.first(plan.variables[v].object)));
        const bool stays = now == unknowns[v] || (now && g_[now].op == Op::select && g_[now].operands[0] == stopped && g_[now].operands[1] == unknowns[v]);
        if (!stays && loop.increment) {
          plan.variables[v].start = Unset();
          unknowns[v] = {};
          changed = true;
        }
        plan.steps_before_exit = plan.steps_before_exit || (!stays && !loop.increment);
      }
      // Steps are measured on the path that goes on.
      m_.assume(stopped, false);
      if (loop.increment) loop.increment();
    } catch (const PathEnds&) {
      if (!is_first) m_.refuse("this loop fails in every iteration", "check its indices");
    }
    for (std::size_t v = 0; v < unknowns.size(); ++v) {
      if (unknowns[v] && !measure_step(plan, v, unknowns[v])) changed = true;
    }
    flush_carried(plan);
  }
  for (const auto& [object, contents] : after) {
    if (plan.has(object) || !was_changed(object->contents, contents)) continue;
    const auto cell = object->contents.cells.find(g_.integer(0));
    const bool may_step = g_.as_integer(object->count) == 1 && cell != object->contents.cells.end() &&
                          g_.is_true(cell->second.defined) && position_of(g_, cell->second.datum);
    plan.variables.push_back({object, may_step ? cell->second.datum : Unset(), {}});
    changed = true;
  }
  return changed || levels_rose_since(start);
}

bool LoopRunner::measure_step(Plan& plan, std::size_t v, Value unknown) {
  Plan::Variable& variable = plan.variables[v];
  const Datum end = m_.peek(m_.first(variable.object));
  if (const Value position = position_of(g_, end); position && at_position(variable.start, position) == end) {
    variable.step = g_.subtract(m_.on_this_path(position), unknown);
    if (g_[variable.step].loop != plan.id && g_[variable.step].level <= Level::parameter) return true;
  }
  variable.start = Unset();
  return false;
}

void LoopRunner::flush_carried(const Plan& plan) {
  for (const Plan::Variable& variable : plan.variables) {
    if (variable.object->kind == Object::Kind::number && !position_of(g_, variable.start)) m_.flush(variable.object);
  }
}

// Returns false, with nothing changed, if the loop is better unrolled or cannot be counted.
bool LoopRunner::keep(const LoopParts& loop, Plan& plan) {
  const auto set_steppers = [&](Value iterations) {
    for (const Plan::Variable& variable : plan.variables) {
      if (!position_of(g_, variable.start)) continue;
      m_.store(m_.first(variable.object), stepped(variable.start, g_.multiply(variable.step, iterations)));
    }
  };
  const auto forget_the_rest = [&] {
    for (const Plan::Variable& variable : plan.variables) {
      if (!position_of(g_, variable.start)) forget(variable.object);
    }
  };
  const Value index = g_[plan.id].index;
  {
    const auto trial = temporarily(trials_, trials_ + 1);
    open(plan);
    const Finally undo([this] { close(); });
    forget_the_rest();
    set_steppers(index);
    const auto trips = trip_count(g_, plan.id, loop.test());
    if (!trips) return false;
    plan.trips = *trips;
  }
  plan.exits = plan.exits || !g_.is_true(plan.trips.rest);
  const Value count = g_.select(m_.frames_.back().fixed_guard, plan.trips.count, g_.integer(0));
  if (plan.exits && g_.as_integer(plan.trips.count).value_or(longest_search + 1) <= longest_search) return false;
  // After an exit, what moves by steps is taken to be where the last iteration found it.
  if (plan.exits && (plan.steps_before_exit || loop.test_has_effects)) return false;
  m_.check(plan.trips.endless, "this loop steps past its end");

  // An exit is carried through the remaining iterations, which then do nothing.
  const Place finished = m_.variable(Type::integer, "iterations");
  const Place done = m_.variable(Type::boolean, "done");
  const Place returned = m_.variable(Type::boolean, "returned");
  if (plan.exits) {
    m_.store(finished, g_.integer(0));
    for (const Place flag : {done, returned}) m_.store(flag, g_.boolean(false));
    for (const Place carried : {finished, done, returned}) plan.variables.push_back({carried.object, Unset(), {}});
  }
  const auto run_with_exits = [&] {
    m_.when(g_.logical_not(m_.load_number(done)), [&] {
      const auto trips = trip_count(g_, plan.id, loop.test());
      m_.branch(trips ? trips->rest : g_.boolean(true), [&] { iterate(loop); }, [&] { m_.flow.broke = g_.boolean(true); });
      const Value stopped = g_.either(m_.flow.broke, m_.flow.returned);
      m_.store(done, stopped);
      m_.store(returned, m_.flow.returned);
      m_.store(finished, g_.add(index, g_.select(stopped, g_.integer(0), g_.integer(1))));
      if (loop.increment) m_.unless_stopped(loop.increment);
    });
  };

  ir::Block body;
  for (std::optional<Moment> start; !start || levels_rose_since(*start);) {
    start = now();
    open(plan);
    const Finally undo([&] { close(&body); });
    m_.loops_.back().count = count;
    forget_the_rest();
    set_steppers(index);
    try {
      if (plan.exits) {
        run_with_exits();
      } else {
        loop.test();
        iterate(loop);
        if (loop.increment) loop.increment();
      }
    } catch (const PathEnds&) {
      continue;  // The body ends with the check that failed.
    }
    flush_carried(plan);
  }
  m_.block().emplace_back(ir::Loop{plan.id, count, std::move(body)});

  for (const Plan::Variable& variable : plan.variables) {
    if (position_of(g_, variable.start)) continue;
    forget(variable.object);
    variable.object->contents.written = true;
  }
  set_steppers(plan.exits ? m_.load_number(finished) : g_.max(plan.trips.count, g_.integer(0)));
  if (plan.exits) m_.flow.returned = m_.load_number(returned);
  // The test that ends the loop has its effects too.
  if (loop.test_has_effects) loop.test();
  return true;
}

}  // namespace plgen::frontend

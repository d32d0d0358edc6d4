#include "passes/count_iterations.hpp"

#include <utility>

#include "ir/schedule.hpp"

namespace plgen::passes {
using namespace ir;
namespace {

void count(Graph& g, Block& block, Block& before, Block& after) {
  for (Statement& statement : block) {
    auto* loop = statement.as<Loop>();
    if (loop == nullptr) continue;
    LoopInfo& info = g[loop->id];
    const bool rectangular = g.depth(loop->count) == 0 && !depends_on(g, loop->count, [&](Value v) {
                               return g[v].op == Op::read;
                             });
    if (rectangular) {
      info.ordinal = g.add(g.multiply(g.ordinal(info.parent), loop->count), info.index);
      info.total = g.multiply(g.total(info.parent), g.max(loop->count, g.integer(0)));
    } else {
      const ArrayId counter = add_counter(g);
      const ArrayId total = g.add_array({.name = "iterations",
                                         .type = Type::integer,
                                         .storage = Storage::member,
                                         .level = Level::parameter});
      Block body;
      info.ordinal = take_next(g, body, loop->id, counter);
      info.total = g.load(total, g.integer(0));
      append(body, loop->body);
      loop->body = std::move(body);
      before.emplace_back(store(g, counter, g.integer(0)));
      const Value last = read(g, after, {}, counter, g.integer(0));
      after.emplace_back(store(g, total, last));
    }
    count(g, loop->body, before, after);
  }
}

}  // namespace

ArrayId add_counter(Graph& graph) {
  return graph.add_array({.name = "counter", .type = Type::integer, .level = Level::parameter});
}

Value take_next(Graph& graph, Block& body, LoopId loop, ArrayId counter) {
  const Value number = read(graph, body, loop, counter, graph.integer(0));
  body.emplace_back(store(graph, counter, graph.offset(number, 1)));
  return number;
}

void count_iterations(Program& program) {
  Block before;
  Block after;
  count(program.graph, program.body, before, after);
  append(before, program.body);
  append(before, after);
  program.body = std::move(before);
}

}  // namespace plgen::passes

#include "passes/split_scatter.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "ir/affine.hpp"
#include "ir/rewriter.hpp"
#include "ir/schedule.hpp"

namespace plgen::passes {
using namespace ir;
namespace {

/// A store of what a read of the same element gave, plus or minus some addends.
struct Accumulation {
  const Store* store;
  Value read;
  std::vector<Value> addends;
};

/// An accumulation, from an iteration of the source's loop on.
struct Part {
  const Accumulation* share;
  Value first;
};

constexpr std::int64_t widest_stencil = 8;

class Splitter {
 public:
  Splitter(Graph& graph, const Loop& loop) : g_(graph), loop_(loop) {}

  std::optional<Block> split() {
    std::set<ArrayId> stored;
    for (const Statement& statement : loop_.body) {
      if (statement.as<Loop>() != nullptr || statement.as<Check>() != nullptr) return std::nullopt;
      if (const auto* store = statement.as<Store>()) stored.insert(store->array);
    }
    for (const Statement& statement : loop_.body) {
      const auto* read = statement.as<Read>();
      if (read != nullptr && stored.contains(g_[read->value].array()))
        targets_.insert(g_[read->value].array());
    }
    if (!find_accumulations()) return std::nullopt;
    // An element gets its share from the highest offset first, which this order keeps.
    std::ranges::stable_sort(accumulations_, std::greater<>(), [&](const Accumulation& one) {
      return affine_of(g_, one.store->index).constant;
    });
    return build();
  }

 private:
  bool reads_target(Value value) const {
    return depends_on(g_, value, [&](Value v) {
      return g_[v].op == Op::read && g_[v].loop == loop_.id && targets_.contains(g_[v].array());
    });
  }
  bool reads_in_loop(Value value) const {
    return depends_on(g_, value,
                      [&](Value v) { return g_[v].op == Op::read && g_[v].loop == loop_.id; });
  }

  std::optional<Accumulation> match(const Store& store) const {
    Accumulation found{&store, store.value, {}};
    while (g_[found.read].op == Op::add || g_[found.read].op == Op::subtract) {
      const Node& sum = g_[found.read];
      const bool second = sum.op == Op::add && reads_target(sum.operands[1]);
      found.addends.push_back(sum.operands[second ? 0 : 1]);
      found.read = sum.operands[second ? 1 : 0];
      if (reads_target(found.addends.back())) return std::nullopt;
    }
    const Node& read = g_[found.read];
    if (read.op != Op::read || read.loop != loop_.id || read.array() != store.array)
      return std::nullopt;
    const bool same = read.operands[0] == g_.select(store.guard, store.index, g_.integer(0));
    if (!same || reads_in_loop(store.index) || reads_in_loop(store.guard)) return std::nullopt;
    return found;
  }

  bool find_accumulations() {
    std::map<ArrayId, std::set<Value>> indices;
    std::set<Value> reads;
    for (const Statement& statement : loop_.body) {
      const auto* store = statement.as<Store>();
      if (store == nullptr) continue;
      if (!targets_.contains(store->array)) {
        if (reads_target(store->value) || reads_target(store->index) || reads_target(store->guard))
          return false;
        continue;
      }
      const auto found = match(*store);
      if (!found || g_[store->index].loop != loop_.id || !reads.insert(found->read).second)
        return false;
      accumulations_.push_back(*found);
      indices[store->array].insert(store->index);
    }
    return std::ranges::any_of(indices, [](const auto& entry) { return entry.second.size() > 1; });
  }

  Block build() {
    const Value index = g_[loop_.id].index;
    Loop first{loop_.id, loop_.count, {}};
    for (const Statement& statement : loop_.body) {
      if (!targets_.contains(array_of(g_, statement))) first.body.push_back(statement);
    }
    for (const Accumulation& one : accumulations_) {
      for (const Value addend : one.addends) {
        if (g_[addend].loop != loop_.id || kept_.contains(addend)) continue;
        const std::string& name = g_[addend].name;
        kept_[addend] = g_.add_array({.name = name.empty() ? "addend" : name,
                                      .type = g_[addend].type,
                                      .level = g_[addend].level,
                                      .length = g_.max(loop_.count, g_.integer(0))});
        first.body.emplace_back(store(g_, kept_[addend], index, addend));
      }
    }
    Block block{first};
    for (const ArrayId target : targets_) {
      std::vector<Accumulation> shares;
      std::ranges::copy_if(accumulations_, std::back_inserter(shares),
                           [&](const Accumulation& one) { return one.store->array == target; });
      gather(shares, block);
    }
    return block;
  }

  /// Adds the shares of one array. Where their indices are shifts of each other, the elements that
  /// get all of them take one loop, and only those at the two ends need more.
  void gather(const std::vector<Accumulation>& shares, Block& block) {
    const Value zero = g_.integer(0);
    std::vector<std::int64_t> lags;
    for (const Accumulation& one : shares) {
      const auto lag = constant_difference(g_, shares[0].store->index, one.store->index);
      if (lag && affine_of(g_, one.store->index).factor_of(g_[loop_.id].index) == 1 && *lag >= 0 &&
          *lag <= widest_stencil)
        lags.push_back(*lag);
    }
    if (lags.size() < shares.size()) {
      for (const Accumulation& one : shares) add_loop(block, loop_.count, {{&one, zero}});
      return;
    }
    const std::int64_t width = std::ranges::max(lags);
    std::vector<Part> middle;
    for (std::size_t k = 0; k < shares.size(); ++k) {
      middle.push_back({&shares[k], g_.integer(lags[k])});
      if (lags[k] > 0)
        add_loop(block, g_.min(middle.back().first, loop_.count), {{&shares[k], zero}});
    }
    add_loop(block, g_.offset(loop_.count, -width), middle);
    for (std::size_t k = 0; k < shares.size(); ++k) {
      const Value rest = g_.max(middle[k].first, g_.offset(loop_.count, lags[k] - width));
      if (lags[k] < width) add_loop(block, g_.subtract(loop_.count, rest), {{&shares[k], rest}});
    }
  }

  void add_loop(Block& block, Value count, const std::vector<Part>& parts) {
    block.emplace_back(repeat(g_, {}, count, [&](Block& body, LoopId loop, Value i) {
      for (const auto& [share, first] : parts) {
        const Value iteration = g_.add(i, first);
        Rewriter moved(g_);
        moved.replace(loop_.id, loop);
        moved.replace(g_[loop_.id].index, iteration);
        for (const Value addend : share->addends) {
          if (kept_.contains(addend))
            moved.replace(addend, read(g_, body, loop, kept_[addend], iteration));
        }
        append(body, moved(Block{Read{share->read}, *share->store}));
      }
    }));
  }

  Graph& g_;
  const Loop& loop_;
  std::set<ArrayId> targets_;
  std::vector<Accumulation> accumulations_;
  std::map<Value, ArrayId> kept_;  // Of each addend, for all iterations.
};

}  // namespace

Block split_scatter(Graph& graph, const Block& block) {
  Block result;
  for (const Statement& statement : block) {
    const auto* loop = statement.as<Loop>();
    // The count becomes a length, which set-up must be able to compute.
    const bool candidate =
        loop != nullptr && !depends_on(graph, loop->count, [&](Value v) {
          return graph[v].op == Op::read ||
                 (graph[v].op == Op::load && graph[graph[v].array()].storage == Storage::member);
        });
    append(result,
           (candidate ? Splitter(graph, *loop).split() : std::nullopt).value_or(Block{statement}));
  }
  return result;
}

}  // namespace plgen::passes

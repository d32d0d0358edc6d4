// Breadth-first numbering makes chains and rings banded however their states are laid out, such as
// all positions before all velocities.
#include <algorithm>
#include <numeric>
#include <utility>

#include "linear/linear_solver.hpp"

namespace plgen::detail {
namespace {

Band measure(const SparseMatrix& pattern, Vector<int> position) {
  Band band{std::move(position)};
  for (Index i = 0; i < pattern.rows; ++i) {
    for (int e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      const Index offset = band.position[pattern.indices[e]] - band.position[i];
      band.above = std::max(band.above, offset);
      band.below = std::max(band.below, -offset);
    }
  }
  return band;
}

class Neighbours {
 public:
  explicit Neighbours(const SparseMatrix& pattern)
      : starts_(pattern.rows + 2), all_(2 * pattern.entries()) {
    const auto for_each_edge = [&](auto visit) {
      for (int i = 0; i < pattern.rows; ++i) {
        for (int e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
          visit(i, pattern.indices[e]);
          visit(pattern.indices[e], i);
        }
      }
    };
    for_each_edge([&](int from, int /*to*/) { ++starts_[from + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for_each_edge([&](int from, int to) { all_[starts_[from + 1]++] = to; });
  }

  Span<int> of(Index i) const { return {all_.data() + starts_[i], starts_[i + 1] - starts_[i]}; }

  /// Appends what is connected to `root`, and marks it.
  void visit_from(int root, char mark, Vector<char>& marks, Vector<int>& order) const {
    marks[root] = mark;
    order.push_back(root);
    for (Index next = order.size() - 1; next < order.size(); ++next) {
      const Index level = order.size();
      for (const int neighbour : of(order[next])) {
        if (std::exchange(marks[neighbour], mark) != mark) order.push_back(neighbour);
      }
      std::sort(order.begin() + level, order.end(), [&](int a, int b) {
        return std::pair(of(a).size(), a) < std::pair(of(b).size(), b);
      });
    }
  }

 private:
  Vector<Index> starts_;
  Vector<int> all_;
};

Vector<int> breadth_first_positions(const SparseMatrix& pattern) {
  const Neighbours neighbours(pattern);
  Vector<char> marks(pattern.rows);
  Vector<int> order;
  for (int root = 0; root < pattern.rows; ++root) {
    if (marks[root] != 0) continue;
    // The first sweep only finds a far end to start from.
    const Index first = order.size();
    neighbours.visit_from(root, 1, marks, order);
    const int far_end = order.back();
    order.resize(first);
    neighbours.visit_from(far_end, 2, marks, order);
  }
  Vector<int> position(pattern.rows);
  for (int i = 0; i < pattern.rows; ++i) position[order[i]] = i;
  return position;
}

}  // namespace

Band narrowest_band(const SparseMatrix& pattern) {
  Vector<int> identity(pattern.rows);
  std::iota(identity.begin(), identity.end(), 0);
  Band natural = measure(pattern, std::move(identity));
  if (natural.below + natural.above <= 2) return natural;
  Band reordered = measure(pattern, breadth_first_positions(pattern));
  const bool narrower = reordered.below + reordered.above < natural.below + natural.above;
  return std::move(narrower ? reordered : natural);
}

}  // namespace plgen::detail

#include "linear/linear_solver.hpp"

#include <utility>

namespace plgen::detail {

std::unique_ptr<LinearSolver> make_linear_solver(const SparseMatrix& pattern) {
  constexpr Index always_dense = 8;
  constexpr Index always_banded = 24;
  const Index n = pattern.rows;
  if (n <= always_dense || 4 * pattern.entries() > n * n) return make_dense_solver(n);

  Band band = narrowest_band(pattern);
  const Index width = band.below + band.above + 1;
  const bool mostly_full = 4 * pattern.entries() > n * width;
  if (width > always_banded && !mostly_full) {
    if (auto sparse = make_sparse_solver(pattern)) return sparse;
  }
  return 2 * width > n ? make_dense_solver(n) : make_banded_solver(std::move(band));
}

}  // namespace plgen::detail

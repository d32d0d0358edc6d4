#include <algorithm>
#include <cmath>

#include "linear/linear_solver.hpp"

namespace plgen::detail {
namespace {

class DenseSolver final : public LinearSolver {
 public:
  explicit DenseSolver(Index n) : n_(n), factors_(n * n), pivots_(n) {}

  const char* name() const override { return "dense"; }

  bool factor(const SparseMatrix& matrix) override {
    std::fill(factors_.begin(), factors_.end(), 0.0);
    for (Index i = 0; i < n_; ++i) {
      for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e) {
        row(i)[matrix.indices[e]] = matrix.values[e];
      }
    }
    for (Index k = 0; k < n_; ++k) {
      Index pivot = k;
      for (Index i = k + 1; i < n_; ++i) {
        if (std::fabs(row(i)[k]) > std::fabs(row(pivot)[k])) pivot = i;
      }
      if (!(std::fabs(row(pivot)[k]) > 0)) return false;
      pivots_[k] = pivot;
      if (pivot != k) std::swap_ranges(row(k), row(k) + n_, row(pivot));
      row(k)[k] = 1 / row(k)[k];
      for (Index i = k + 1; i < n_; ++i) {
        const double multiple = row(i)[k] *= row(k)[k];
        if (multiple == 0) continue;
        for (Index j = k + 1; j < n_; ++j) row(i)[j] -= multiple * row(k)[j];
      }
    }
    return true;
  }

  void solve(double* x) override {
    for (Index i = 0; i < n_; ++i) {
      double sum = x[pivots_[i]];
      x[pivots_[i]] = x[i];
      for (Index j = 0; j < i; ++j) sum -= row(i)[j] * x[j];
      x[i] = sum;
    }
    for (Index i = n_ - 1; i >= 0; --i) {
      double sum = x[i];
      for (Index j = i + 1; j < n_; ++j) sum -= row(i)[j] * x[j];
      x[i] = sum * row(i)[i];
    }
  }

 private:
  double* row(Index i) { return factors_.data() + i * n_; }

  Index n_;
  Vector<double> factors_;  // The diagonal is kept inverted.
  Vector<Index> pivots_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_dense_solver(Index n) {
  return std::make_unique<DenseSolver>(n);
}

}  // namespace plgen::detail

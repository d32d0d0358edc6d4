#include <algorithm>
#include <cmath>
#include <utility>

#include "linear/linear_solver.hpp"

namespace plgen::detail {
namespace {

// Partial pivoting widens the upper band by the lower one. Rows and unknowns are padded, so that no
// loop needs a special case at the end.
class BandedSolver final : public LinearSolver {
 public:
  explicit BandedSolver(Band band)
      : band_(std::move(band)),
        n_(band_.position.size()),
        reach_(band_.below + band_.above),
        factors_((n_ + band_.below) * (band_.below + 1 + reach_)),
        pivots_(n_),
        work_(n_ + reach_) {}

  const char* name() const override { return "banded"; }

  bool factor(const SparseMatrix& matrix) override {
    std::fill(factors_.begin(), factors_.end(), 0.0);
    for (Index i = 0; i < n_; ++i) {
      double* entries = row(band_.position[i]);
      for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e) {
        entries[band_.position[matrix.indices[e]]] = matrix.values[e];
      }
    }
    for (Index k = 0; k < n_; ++k) {
      Index pivot = k;
      for (Index i = k + 1; i <= k + band_.below; ++i) {
        if (std::fabs(row(i)[k]) > std::fabs(row(pivot)[k])) pivot = i;
      }
      if (!(std::fabs(row(pivot)[k]) > 0)) return false;
      pivots_[k] = pivot;
      double* top = row(k);
      if (pivot != k) std::swap_ranges(top + k, top + k + reach_ + 1, row(pivot) + k);
      top[k] = 1 / top[k];
      for (Index i = k + 1; i <= k + band_.below; ++i) {
        double* entries = row(i);
        const double multiple = entries[k] *= top[k];
        for (Index j = k + 1; j <= k + reach_; ++j) entries[j] -= multiple * top[j];
      }
    }
    return true;
  }

  void solve(double* x) override {
    for (Index i = 0; i < n_; ++i) work_[band_.position[i]] = x[i];
    std::fill(work_.begin() + n_, work_.end(), 0.0);
    for (Index k = 0; k < n_; ++k) {
      std::swap(work_[k], work_[pivots_[k]]);
      for (Index i = k + 1; i <= k + band_.below; ++i) work_[i] -= row(i)[k] * work_[k];
    }
    for (Index k = n_ - 1; k >= 0; --k) {
      const double* entries = row(k);
      double sum = work_[k];
      for (Index j = k + reach_; j > k; --j) sum -= entries[j] * work_[j];
      work_[k] = sum * entries[k];
    }
    for (Index i = 0; i < n_; ++i) x[i] = work_[band_.position[i]];
  }

 private:
  /// To be indexed by column, from i - below to i + reach.
  double* row(Index i) { return factors_.data() + i * (band_.below + reach_) + band_.below; }

  Band band_;
  Index n_;
  Index reach_;
  Vector<double> factors_;  // The diagonal is kept inverted.
  Vector<Index> pivots_;
  Vector<double> work_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_banded_solver(Band band) {
  return std::make_unique<BandedSolver>(std::move(band));
}

}  // namespace plgen::detail

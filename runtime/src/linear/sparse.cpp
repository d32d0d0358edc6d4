#include "linear/linear_solver.hpp"

#ifdef PLGEN_HAS_KLU
#include <klu.h>

namespace plgen::detail {
namespace {

// KLU reads compressed columns, so it sees the transpose, and solves with the transpose of that.
class SparseSolver final : public LinearSolver {
 public:
  explicit SparseSolver(const SparseMatrix& pattern)
      : n_(static_cast<int>(pattern.rows)), values_(pattern.entries()) {
    starts_.append({pattern.starts, pattern.rows + 1});
    indices_.append({pattern.indices, pattern.entries()});
    klu_defaults(&common_);
    symbolic_ = klu_analyze(n_, starts_.data(), indices_.data(), &common_);
    // Factoring the identity now gives diagonal pivots, which later factorizations reuse in place.
    for (int i = 0; i < n_; ++i) {
      for (int e = starts_[i]; e < starts_[i + 1]; ++e) values_[e] = indices_[e] == i ? 1 : 0;
    }
    factor_afresh();
  }
  ~SparseSolver() override {
    klu_free_numeric(&numeric_, &common_);
    klu_free_symbolic(&symbolic_, &common_);
  }

  const char* name() const override { return "sparse"; }

  bool factor(const SparseMatrix& matrix) override {
    constexpr double least_inverse_growth = 1e-8;
    values_.clear();
    values_.append({matrix.values, matrix.entries()});
    const bool stable = numeric_ != nullptr &&
                        klu_refactor(starts_.data(), indices_.data(), values_.data(), symbolic_,
                                     numeric_, &common_) != 0 &&
                        klu_rgrowth(starts_.data(), indices_.data(), values_.data(), symbolic_,
                                    numeric_, &common_) != 0 &&
                        klu_rcond(symbolic_, numeric_, &common_) != 0 && common_.rcond > 0 &&
                        common_.rgrowth > least_inverse_growth;
    return stable || factor_afresh();
  }

  void solve(double* x) override { klu_tsolve(symbolic_, numeric_, n_, 1, x, &common_); }

 private:
  bool factor_afresh() {
    klu_free_numeric(&numeric_, &common_);
    numeric_ = klu_factor(starts_.data(), indices_.data(), values_.data(), symbolic_, &common_);
    return numeric_ != nullptr;
  }

  int n_;
  Vector<int> starts_, indices_;
  Vector<double> values_;
  klu_common common_{};
  klu_symbolic* symbolic_ = nullptr;
  klu_numeric* numeric_ = nullptr;
};

}  // namespace

std::unique_ptr<LinearSolver> make_sparse_solver(const SparseMatrix& pattern) {
  return std::make_unique<SparseSolver>(pattern);
}

}  // namespace plgen::detail

#else

std::unique_ptr<plgen::detail::LinearSolver> plgen::detail::make_sparse_solver(
    const SparseMatrix& /*pattern*/) {
  return nullptr;
}

#endif

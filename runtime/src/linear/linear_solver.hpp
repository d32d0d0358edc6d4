// LU factorizations for one pattern of a square matrix.
#pragma once

#include <memory>

#include "plgen/abs_normal_form.hpp"

namespace plgen::detail {

class LinearSolver {
 public:
  LinearSolver() = default;
  LinearSolver(const LinearSolver&) = delete;
  LinearSolver& operator=(const LinearSolver&) = delete;
  virtual ~LinearSolver() = default;

  virtual const char* name() const = 0;
  /// False if the matrix is singular.
  virtual bool factor(const SparseMatrix& matrix) = 0;
  /// Replaces the right-hand side by the solution.
  virtual void solve(double* x) = 0;
};

/// A numbering of the unknowns that keeps a matrix's entries near its diagonal.
struct Band {
  Vector<int> position;  ///< Of each unknown.
  Index below = 0;
  Index above = 0;
};

Band narrowest_band(const SparseMatrix& pattern);

std::unique_ptr<LinearSolver> make_dense_solver(Index n);
std::unique_ptr<LinearSolver> make_banded_solver(Band band);
/// Null in a runtime built without KLU.
std::unique_ptr<LinearSolver> make_sparse_solver(const SparseMatrix& pattern);

/// The solver that suits the pattern, which must hold the diagonal.
std::unique_ptr<LinearSolver> make_linear_solver(const SparseMatrix& pattern);

}  // namespace plgen::detail

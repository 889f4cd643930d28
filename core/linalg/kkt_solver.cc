#include "core/linalg/kkt_solver.h"

#include <utility>

namespace cleave {
namespace {

// Each column ends with its diagonal entry.
SparseMatrix UpperTriangle(const SparseMatrix& hessian, const SparseMatrix& matrix) {
  const int32_t columns = matrix.columns;
  SparseMatrix upper = SparseMatrix::Zero(columns + matrix.rows, 0);
  const size_t most = static_cast<size_t>(hessian.Size()) / 2 + matrix.Size() + upper.rows;
  upper.indices.reserve(most);
  upper.values.reserve(most);
  for (int32_t column = 0; column < columns; ++column) {
    double diagonal = 0;
    hessian.ForColumn(column, [&](int32_t row, double value) {
      if (row < column) upper.Add(row, value);
      if (row == column) diagonal = value;
    });
    upper.Add(column, diagonal);
    upper.EndColumn();
  }
  const SparseMatrix rows = matrix.Transposed();
  for (int32_t row = 0; row < matrix.rows; ++row) {
    rows.ForColumn(row, [&](int32_t column, double value) { upper.Add(column, value); });
    upper.Add(columns + row, 0);
    upper.EndColumn();
  }
  return upper;
}

}  // namespace

KktSolver::KktSolver(const SparseMatrix& hessian, const SparseMatrix& matrix, const StopSignal& stop)
    : columns_(matrix.columns), upper_(UpperTriangle(hessian, matrix)), ldl_(upper_, columns_, 0, stop) {
  for (int32_t k = 0; k < columns_; ++k) hessian_diagonal_.push_back(upper_.values[upper_.starts[k + 1] - 1]);
}

void KktSolver::SetDiagonal(std::span<const double> diagonal) {
  for (int32_t k = 0; k < upper_.columns; ++k) {
    upper_.values[upper_.starts[k + 1] - 1] = k < columns_ ? hessian_diagonal_[k] + diagonal[k] : -diagonal[k];
  }
}

int64_t KktSolver::Factor(std::span<const double> diagonal) {
  SetDiagonal(diagonal);
  return ldl_.Factor(upper_.values, diagonal);
}

double KktSolver::Residual(std::span<const double> right_side, std::span<const double> solution,
                           std::span<double> residual) const {
  for (int32_t k = 0; k < upper_.columns; ++k) {
    const int32_t last = upper_.starts[k + 1] - 1;
    const double own = solution[k];
    double sum = right_side[k] - upper_.values[last] * own;
    for (int32_t at = upper_.starts[k]; at < last; ++at) {
      sum -= upper_.values[at] * solution[upper_.indices[at]];
      residual[upper_.indices[at]] -= upper_.values[at] * own;
    }
    residual[k] = sum;
  }
  return MaxNorm(residual);
}

double KktSolver::Refine(std::span<const double> diagonal, std::span<const double> right_side,
                         std::span<double> solution, double tolerance, int max_passes) {
  SetDiagonal(diagonal);
  Vector residual(solution.size());
  double error = Residual(right_side, solution, residual);
  for (int pass = 0; pass < max_passes && error > tolerance; ++pass) {
    Vector improved = residual;
    Solve(improved);
    AddScaled(improved, 1, solution);
    const double new_error = Residual(right_side, improved, residual);
    if (!(new_error < error)) break;
    std::ranges::copy(improved, solution.begin());
    if (new_error > 0.7 * std::exchange(error, new_error)) break;
  }
  return error;
}

}  // namespace cleave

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

// A residual counts only beyond the rounding of the two terms that are often huge: the right side and the diagonal's.
double KktSolver::Residual(std::span<const double> right_side, std::span<const double> solution,
                           const Accuracy& accuracy) {
  residual_.resize(upper_.columns);
  for (int32_t k = 0; k < upper_.columns; ++k) {
    const int32_t last = upper_.starts[k + 1] - 1;
    const double own = solution[k];
    double sum = right_side[k] - upper_.values[last] * own;
    for (int32_t at = upper_.starts[k]; at < last; ++at) {
      sum -= upper_.values[at] * solution[upper_.indices[at]];
      residual_[upper_.indices[at]] -= upper_.values[at] * own;
    }
    residual_[k] = sum;
  }
  const auto largest = [&](int32_t first, int32_t end) {
    double size = 0;
    for (int32_t k = first; k < end; ++k) {
      const double excess = std::abs(residual_[k]) - 1e-15 * std::abs(right_side[k]);
      if (!(excess <= size)) size = excess > 0 ? excess : kInfinity;
    }
    return size;
  };
  return std::max(largest(0, columns_) / accuracy.columns, largest(columns_, upper_.columns) / accuracy.rows);
}

double KktSolver::Refine(std::span<const double> diagonal, std::span<const double> right_side,
                         std::span<double> solution, double tolerance, int max_passes) {
  SetDiagonal(diagonal);
  const double unit = std::max(tolerance, 1e-100);
  return unit * Refine(right_side, solution, {unit, unit, max_passes});
}

double KktSolver::Refine(std::span<const double> right_side, std::span<double> solution, const Accuracy& accuracy) {
  if (accuracy.max_passes == 0) return 0;
  double error = Residual(right_side, solution, accuracy);
  for (int pass = 0; pass < accuracy.max_passes && error > 1; ++pass) {
    std::swap(improved_, residual_);
    Solve(improved_);
    AddScaled(improved_, 1, solution);
    const double new_error = Residual(right_side, improved_, accuracy);
    if (!(new_error < error)) break;
    std::ranges::copy(improved_, solution.begin());
    if (new_error > 0.7 * std::exchange(error, new_error)) break;
  }
  return error;
}

}  // namespace cleave

#include "core/methods/split/split_projection.h"

#include "core/linalg/gather.h"

namespace cleave {
namespace {

// D over the diagonal of MR⁻¹Mᵀ.
constexpr double kRegularisation = 1e-11;
constexpr int kMostPasses = 5;
constexpr double kEnoughFall = 1e-9;
constexpr int kInverseIterations = 4;

}  // namespace

SplitProjection::SplitProjection(const SparseMatrix& matrix, const StopSignal& stop)
    : matrix_(matrix),
      kkt_(SparseMatrix::Zero(matrix.columns, matrix.columns), matrix, stop, Ordering::kColumnsFirst) {}

bool SplitProjection::SetPenalties(const Vector& penalties) {
  Vector rows(matrix_.rows);
  for (int32_t column = 0; column < matrix_.columns; ++column) {
    matrix_.ForColumn(column, [&](int32_t row, double value) { rows[row] += value * value / penalties[column]; });
  }
  for (double& row : rows) row = row > 0 ? kRegularisation * row : 1;
  diagonal_ = Joined(penalties, rows);
  return kkt_.Factor(diagonal_) >= 0;
}

PrimalDual SplitProjection::Solve(const Vector& for_columns, const Vector& for_rows) {
  const int32_t columns = matrix_.columns;
  const Vector right_side = Joined(for_columns, for_rows);
  Vector solution(right_side.size());
  Vector residual = right_side;
  double first_error = 0;
  double last_error = kInfinity;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    double error = 0;
    for (int32_t at = 0; at < std::ssize(residual); ++at) {
      error += residual[at] * residual[at] / diagonal_[at] * (at < columns ? 1 : kRegularisation);
    }
    if (pass == 0) first_error = error;
    if (error <= kEnoughFall * kEnoughFall * first_error || (pass > 1 && error > last_error / 4)) break;
    last_error = error;
    kkt_.Solve(residual);
    AddScaled(solution, 1, residual);
    kkt_.Multiply(solution, residual);
    for (int32_t at = 0; at < std::ssize(residual); ++at) {
      residual[at] = right_side[at] - residual[at] - (at < columns ? 0 : diagonal_[at] * solution[at]);
    }
  }
  return {Vector(solution.begin(), solution.begin() + columns),
          Scaled(-1, Vector(solution.begin() + columns, solution.end()))};
}

// Inverse iteration: each pass keeps the part of v in the null space of Mᵀ, and shrinks the rest by about D.
Vector SplitProjection::Contradiction(Vector right_side) {
  const int32_t columns = matrix_.columns;
  Vector multipliers(matrix_.rows);
  for (int pass = 0; pass < kInverseIterations; ++pass) {
    Vector solution = Joined(Vector(columns), right_side);
    kkt_.Solve(solution);
    for (int32_t row = 0; row < matrix_.rows; ++row) {
      multipliers[row] = -solution[columns + row];
      right_side[row] = diagonal_[columns + row] * multipliers[row];
    }
  }
  return multipliers;
}

}  // namespace cleave

#include "core/model/program/convexity.h"

#include "core/linalg/kkt_solver.h"

namespace cleave {
namespace {

// The most negative eigenvalues that each verdict allows.
constexpr double kRounding = 1e-9;
constexpr double kPrintedDigits = 1e-4;

}  // namespace

Convexity JudgeConvexity(const SparseMatrix& hessian, const FactorBudget& budget, const StopSignal& stop) {
  if (hessian.Size() == 0) return Convexity::kConvex;
  const int32_t size = hessian.columns;
  Vector diagonal(size);
  for (int32_t column = 0; column < size; ++column) {
    hessian.ForColumn(column, [&](int32_t row, double value) { diagonal[column] += row == column ? value : 0; });
  }
  bool is_dominant = true;
  bool has_bad_minor = false;
  for (int32_t column = 0; column < size; ++column) {
    double sum = 0;
    hessian.ForColumn(column, [&](int32_t row, double value) {
      sum += std::abs(value);
      has_bad_minor |=
          !(std::abs(value) <= (1 + kPrintedDigits) * std::sqrt(diagonal[row]) * std::sqrt(diagonal[column]));
    });
    is_dominant &= sum <= 2 * diagonal[column];
  }
  if (has_bad_minor) return Convexity::kNonconvex;
  if (is_dominant) return Convexity::kConvex;

  KktSolver solver(hessian, SparseMatrix::Zero(0, size), stop);
  if (!budget.Affords(solver.cost())) return Convexity::kUndecided;
  const auto factors_with = [&](double shift) {
    Vector shifts = diagonal;
    for (double& entry : shifts) entry = entry > 0 ? shift * entry : 1;
    return solver.Factor(shifts) == 0;
  };
  if (factors_with(kRounding)) return Convexity::kConvex;
  return factors_with(kPrintedDigits) ? Convexity::kNearlyConvex : Convexity::kNonconvex;
}

}  // namespace cleave

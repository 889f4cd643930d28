#pragma once

#include <span>

#include "core/methods/admm/admm_iteration.h"
#include "core/methods/admm/admm_penalty.h"
#include "core/model/program/scaling.h"
#include "core/model/split/function_spec.h"

namespace cleave {

// matrix + diag(diagonal).
SparseMatrix WithDiagonal(const SparseMatrix& matrix, const Vector& diagonal);

// Solves a program again and again, with the term ½ Σ penaltyₖ (xₖ − targetₖ)² on its shared columns. A new target
// changes only the cost, so ADMM goes on from the last solution with the same factor and its own adapted penalties,
// which by then nearly encode the active set.
class LocalProgram {
 public:
  // `stop` must outlive this object.
  LocalProgram(SharedProgram model, const StopSignal& stop);

  // Ends at relative residuals of `accuracy`, or after a bounded number of steps.
  void Solve(std::span<const double> target, std::span<const double> penalties, double accuracy);

  // The last solution's values of the first `columns`, which are within their bounds, then its duals of the first
  // `rows`.
  Vector Solution(int32_t columns, int32_t rows) const;
  // Its shared entries, and the program's own objective.
  Vector Shared() const;
  double Value() const;

 private:
  // Returns whether they changed.
  bool SetPenalties(std::span<const double> penalties);
  // If the factorisation breaks down, makes the solution NaN and returns false.
  bool Refactor();

  const StopSignal& stop_;
  std::vector<int32_t> shared_;
  // Scaled. Its Hessian has the penalties, and its cost does not have the target.
  QuadraticProgram program_;
  Scaling scaling_;
  const SparseMatrix own_hessian_;
  // Scaled, with an entry for every column.
  Vector proximal_;
  AdmmProgram split_;
  AdmmSystem system_;
  AdmmIteration iteration_;
  PenaltyRule rule_;
  SplitPoint point_;
};

}  // namespace cleave

#pragma once

#include "core/linalg/kkt_solver.h"
#include "core/model/program/quadratic_program.h"

namespace cleave {

// Solves   R u − Mᵀv = a,   M u = b   for a positive diagonal R, which is how a point is projected onto the rows of M
// in the R-norm. The factor has a small diagonal D on the rows, so they may be dependent, and refinement removes its
// effect. The part of b that no u can meet goes to v, magnified by 1/D.
class SplitProjection {
 public:
  // `matrix` must outlive this object.
  SplitProjection(const SparseMatrix& matrix, const StopSignal& stop);

  // Returns false if the factorisation broke down.
  bool SetPenalties(const Vector& penalties);
  // Returns u and v.
  PrimalDual Solve(const Vector& for_columns, const Vector& for_rows);
  // Multipliers v with Mᵀv = 0 and v·b > 0, if the rows contradict each other for the right side b.
  Vector Contradiction(Vector right_side);

 private:
  const SparseMatrix& matrix_;
  KktSolver kkt_;
  // R, then D.
  Vector diagonal_;
};

}  // namespace cleave

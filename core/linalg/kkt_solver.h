#pragma once

#include <span>

#include "core/base/stop.h"
#include "core/linalg/sparse_ldl.h"

namespace cleave {

// The residuals that a solve may leave in the equations of the columns and of the rows.
struct Accuracy {
  double columns = kInfinity;
  double rows = kInfinity;
  // With none, the residuals are not even measured.
  int max_passes = 0;

  void Fields(auto& visit) { visit(columns, rows, max_passes); }
};

// Solves the quasi-definite system that ADMM, its polishing and the interior-point method all lead to:
//
//   [ P + diag(p)      Aᵀ    ] [u]   [a]
//   [      A       −diag(d)  ] [v] = [b],     p > 0, d > 0.
//
// Vectors hold the part for A's columns and then the part for its rows, and so does the `diagonal` (p, d).
class KktSolver {
 public:
  // `hessian` has both triangles. Only orders the system; cost() then says whether factoring it is affordable.
  KktSolver(const SparseMatrix& hessian, const SparseMatrix& matrix, const StopSignal& stop);

  const FactorCost& cost() const { return ldl_.cost(); }

  // Returns what SparseLdl::Factor does.
  int64_t Factor(std::span<const double> diagonal);
  // One pass through the factor, in place.
  void Solve(std::span<double> vector) { ldl_.Solve(vector); }

  // Improves `solution` by iterative refinement, for the system with `diagonal`. That may differ from the one factored
  // and may hold zeros. Stops once no residual exceeds `tolerance`, or when passes stop paying, and returns the
  // largest.
  double Refine(std::span<const double> diagonal, std::span<const double> right_side, std::span<double> solution,
                double tolerance, int max_passes);
  // The same for the system as it was factored. Returns the largest residual in units of the accuracy.
  double Refine(std::span<const double> right_side, std::span<double> solution, const Accuracy& accuracy);

 private:
  void SetDiagonal(std::span<const double> diagonal);
  double Residual(std::span<const double> right_side, std::span<const double> solution, const Accuracy& accuracy);

  int32_t columns_;
  SparseMatrix upper_;
  Vector hessian_diagonal_;
  SparseLdl ldl_;
  Vector residual_;
  Vector improved_;
};

}  // namespace cleave

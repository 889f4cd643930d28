#pragma once

#include <optional>
#include <span>

#include "core/linalg/kkt_solver.h"

namespace cleave {

// The linear system behind the step of a function with a Hessian P or a matrix A:
//
//   [ P + diag(p)      Aᵀ    ] [u]   [a]
//   [      A       −diag(d)  ] [v] = [b],     p > 0, d > 0.
//
// Vectors are laid out as KktSolver's, which solves the sparse case. If P is zero and A is mostly full, the longer side
// is eliminated instead. That leaves diag(p) + Aᵀ diag(d)⁻¹ A for a tall matrix, or diag(d) + A diag(p)⁻¹ Aᵀ for a wide
// one, to a dense Cholesky factorisation.
class StepSystem {
 public:
  StepSystem(SparseMatrix hessian, SparseMatrix matrix);
  explicit StepSystem(const SparseMatrix& matrix)
      : StepSystem(SparseMatrix::Zero(matrix.columns, matrix.columns), matrix) {}

  int32_t rows() const { return matrix_.rows; }
  int32_t columns() const { return matrix_.columns; }
  const SparseMatrix& hessian() const { return hessian_; }

  // A vector, and Aᵀ vector.
  Vector Times(std::span<const double> vector) const;
  Vector TransposeTimes(std::span<const double> vector) const;
  // The diagonal of P + weight · AᵀA.
  Vector Curvature(double weight) const;

  // The first call's `stop` must outlive the object.
  void Factor(std::span<const double> p, std::span<const double> d, const StopSignal& stop);
  bool IsFactoredWith(std::span<const double> p) const { return std::ranges::equal(p, p_); }

  // One pass through the factor, in place.
  void Solve(std::span<double> vector);
  // Refines until the residual stops falling.
  Vector SolveAccurately(const Vector& right_side);

  // Whether the rows are eliminated. Then SolveColumns turns a into u for b = 0, without a pass over A.
  bool IsTallAndDense() const { return IsDense() && rows() >= columns(); }
  void SolveColumns(std::span<double> vector) const { SolveDense(vector); }

 private:
  bool IsDense() const { return !dense_.empty(); }
  void FormProduct(std::span<const double> eliminated, const StopSignal& stop);
  void FactorDense(std::span<const double> kept);
  void SolveDense(std::span<double> vector) const;

  SparseMatrix hessian_;
  // Has no entries if they are in `dense_`, column by column.
  SparseMatrix matrix_;
  Vector dense_;
  Vector p_;
  Vector d_;
  std::optional<KktSolver> sparse_solver_;
  // Upper triangles: the product with the eliminated diagonal, kept while only the other changes, and the factor.
  Vector product_;
  Vector factor_;
};

}  // namespace cleave

#pragma once

#include <span>

#include "core/base/stop.h"
#include "core/methods/admm/admm_split.h"

namespace cleave {

// Solves KktSolver's system in no more memory than a few vectors. Eliminating v = (Au − b)/d leaves
//
//   (P + diag(p) + Aᵀ diag(d)⁻¹ A) u = a + Aᵀ diag(d)⁻¹ b,
//
// which is positive definite and is preconditioned by its diagonal. Each solve starts from the last one's answer and
// cuts that answer's residual by a fixed factor, so the error shrinks as ADMM's steps do.
class ConjugateGradient {
 public:
  ConjugateGradient(const AdmmProgram& program, const StopSignal& stop);

  void SetDiagonal(std::span<const double> diagonal);
  // In place.
  void Solve(std::span<double> vector);

 private:
  // Sets product_ to the reduced matrix times `vector`, less Aᵀ diag(d)⁻¹ `offset` unless that is empty.
  void Multiply(const Vector& vector, std::span<const double> offset);
  double PreconditionedSquare() const;

  const AdmmProgram& program_;
  const StopSignal& stop_;
  // p, then 1/d.
  Vector penalties_;
  Vector preconditioner_;
  Vector answer_;
  Vector residual_;
  Vector direction_;
  Vector product_;
  Vector row_product_;
};

}  // namespace cleave

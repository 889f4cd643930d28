#pragma once

#include "core/model/program/quadratic_program.h"

namespace cleave {

// Scaled, A is diag(rows) A diag(columns) and the objective is multiplied by `objective`. Every factor is a power of
// two, so scaling adds no rounding.
struct Scaling {
  Vector rows;
  Vector columns;
  double objective = 1;

  Vector UnscaleX(Vector x) const;
  Vector UnscaleY(Vector y) const;
  PrimalDual ScalePoint(PrimalDual point) const;
};

// Scales a program so that each row and column of [P Aᵀ; A 0] has a largest entry near 1 (Ruiz's method), and so that
// the objective's coefficients are near 1. The units in which a row was written make no difference.
Scaling Equilibrate(QuadraticProgram& program);

}  // namespace cleave

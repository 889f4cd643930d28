// Mehrotra's predictor-corrector method with Gondzio's centring corrections, inside the proximal method of multipliers.
// The proximal terms make every KKT matrix quasi-definite, so free variables, dependent rows and programs with no
// interior need no special care. barrier_iterate.h has the algebra.
#pragma once

#include "core/methods/barrier/barrier_system.h"
#include "core/methods/referee.h"

namespace cleave {

Ending RunInteriorPoint(BarrierSystem& system, const MethodContext& context);

// For a whole convex program that has been presolved and equilibrated. It takes no warm start and no `rho`.
Ending SolveByInteriorPoint(const QuadraticProgram& program, const MethodContext& context);

}  // namespace cleave

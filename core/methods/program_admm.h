#pragma once

#include "core/methods/referee.h"

namespace cleave {

// Restarted Halpern ADMM for a convex program that has been presolved and equilibrated.
Ending SolveByAdmm(const QuadraticProgram& program, const MethodContext& context);

}  // namespace cleave

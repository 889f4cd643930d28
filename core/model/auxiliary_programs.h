// Linear programs that always have a solution, and whose solution is a certificate if there is one. They turn a
// method's suspicion into a proof, since a method converges far more cleanly than it diverges.
#pragma once

#include "core/model/quadratic_program.h"

namespace cleave {

// Minimises the rows' total violation. The first columns are the program's own: at a minimum of zero they are a
// feasible point, and at any other the duals are Farkas multipliers.
QuadraticProgram LeastViolationProgram(const QuadraticProgram& program);

// Minimises c·d over the directions that stay feasible and have Pd = 0, with every entry within ±1.
QuadraticProgram SteepestRayProgram(const QuadraticProgram& program);

}  // namespace cleave

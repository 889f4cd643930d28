// Linear programs that always have a solution, and whose solution is a certificate if there is one. They turn a
// method's suspicion into a proof, since a method converges far more cleanly than it diverges.
#pragma once

#include "core/model/program/quadratic_program.h"

namespace cleave {

// Minimises the rows' total violation. The first columns are the program's own: at a minimum of zero they are a
// feasible point, and at any other the duals are Farkas multipliers.
QuadraticProgram LeastViolationProgram(const QuadraticProgram& program);

// Minimises t ≥ 0, the last column, with some of the program's rows: rows[k] may miss its lower bound by t·weights[k]
// if that is positive, and its upper bound by −t·weights[k] otherwise. The duals are the Farkas multipliers with the
// most gain for Σ weights·y = 1. For generic weights they are a vertex of that set, so no row of theirs is redundant
// given the variables' bounds that they use.
QuadraticProgram WorstConflictProgram(const QuadraticProgram& program, const std::vector<int32_t>& rows,
                                      const Vector& weights);

// Minimises c·d over the directions that stay feasible and have Pd = 0, with every entry within ±1.
QuadraticProgram SteepestRayProgram(const QuadraticProgram& program);

}  // namespace cleave

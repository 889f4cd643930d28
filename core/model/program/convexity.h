#pragma once

#include "core/base/stop.h"
#include "core/linalg/factor_budget.h"

namespace cleave {

enum class Convexity {
  kConvex,
  // Its negative curvature is as small as that from printing a convex Hessian to five digits.
  kNearlyConvex,
  kNonconvex,
  // Not factored, and no simpler test settles it.
  kUndecided,
};

// Judges the Hessian after scaling it to a unit diagonal, so the units of the variables do not matter.
Convexity JudgeConvexity(const SparseMatrix& hessian, const FactorBudget& budget, const StopSignal& stop);

}  // namespace cleave

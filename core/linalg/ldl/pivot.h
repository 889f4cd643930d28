#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace cleave::ldl {

// The pivot to use for one that was computed as `pivot`, should have `sign` and is at least `least` in exact
// arithmetic. `magnitude` adds up the sizes of the terms that formed it, so its rounding error is near ε·magnitude.
//
// A pivot that is lost in that error is replaced by a few dozen times it. Much less would spread the errors of the
// entries under it through L, and much more would leave a change in the matrix that refinement is slow to undo.
inline double SafePivot(double pivot, double sign, double least, double magnitude) {
  const double smallest = std::max(0.5 * least, std::numeric_limits<double>::epsilon() * magnitude);
  if (sign * pivot >= smallest || !std::isfinite(pivot)) return pivot;
  return sign * std::max(least, 1e-14 * magnitude);
}

}  // namespace cleave::ldl

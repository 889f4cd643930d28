// The checks that grant `infeasible` and `unbounded`.
//
// Farkas multipliers y combine the rows into one, and z = −Aᵀy adds the variables' bounds, so that every feasible x
// has 0 = y·Ax + z·x ≥ Σ yᵢ · (its bound) + Σ zⱼ · (its bound). If that sum, the gain, is positive, there is no such x.
//
// A ray d stays within every bound, has Pd = 0, and gains −c·d > 0. With a feasible point it proves unboundedness.
//
// Some sums must be zero or have one sign, which rounding never quite allows. What is left of each, its stray, is
// measured against that sum's own terms. So a certificate that passes is exact for coefficients changed in their
// twelfth digit, however the rows and columns are scaled, and its gain is far too large to come from such a change.
#pragma once

#include "core/model/program/program_check.h"

namespace cleave {

// Rows that are parallel to nine digits still meet, at around 1e9, so this is well below that.
inline constexpr double kMostStray = 1e-12;
inline constexpr double kMostStrayPerGain = 1e-6;
// Below this a conflict is no more than the rounding of the model's own numbers, as in 0.1 + 0.2 = 0.3.
inline constexpr double kLeastMargin = 1e-12;
inline constexpr double kLeastMarginPerStray = 1e3;

struct CertificateCheck {
  // A multiplier or an entry of the ray that points past a bound. There must be none.
  Finding signs;
  // Over the terms of its own sum.
  Finding stray;
  // The largest stray as it stands, over the gain.
  double stray_per_gain = kInfinity;
  // The gain over its own terms.
  double margin = 0;

  std::vector<Requirement> Conditions() const;
  bool Passes() const { return AllHold(Conditions()); }
};

CertificateCheck CheckFarkas(const QuadraticProgram& program, const Vector& multipliers);
CertificateCheck CheckRay(const QuadraticProgram& program, const Vector& direction);

// The part of a step along one coordinate that its bounds allow without end.
inline double ClipDirection(double step, double lower, double upper) {
  return std::isfinite(step > 0 ? upper : lower) && !std::isnan(step) ? 0 : step;
}

}  // namespace cleave

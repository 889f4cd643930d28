// The check that grants `optimal` to a fit: a duality gap.
//
// Write the objective as F(z) = (1/n) Σ ℓⱼ(aⱼ·z) + g(z), where aⱼ is a row with a 1 appended and g is the penalty. Any
// numbers θⱼ give the lower bound D = −(1/n) Σ ℓⱼ*(θⱼ) − g*(u) with u = −(1/n) Σ θⱼaⱼ, and
//
//   F(z) − D = (1/n) Σ [ℓⱼ + ℓⱼ*(θⱼ) − θⱼ aⱼ·z]  +  [g(z) + g*(u) − u·z].
//
// The usual choice θⱼ = ℓⱼ′ is infeasible for the intercept and the L1 term, and mending it leaves a gap of the order
// of the gradient. We correct it along the z-step Δ instead:
//
//   θⱼ = ℓⱼ′ + hⱼ aⱼ·Δ,   so that   u = −(∇f + HΔ)   with   H = (1/n) Σ hⱼ aⱼaⱼᵀ.
//
// This u is the sum of the ADMM multipliers after the step, which the z-step makes a subgradient of g. The gap is then
// of the order of the gradient squared, and costs no pass over the data. For the squared loss the first bracket sums to
// ΔᵀHΔ / 2. For the logistic loss it is a Kullback-Leibler divergence, at most the χ² divergence: if hⱼ ≤ κ ℓⱼ″ on
// every row it sums to at most κ ΔᵀHΔ, and θⱼ lies in the domain of ℓⱼ* as long as κ |aⱼ·Δ| ≤ 1. The factor κ admits a
// Hessian from a sample of the rows or from an earlier point.
//
// With no penalty the gap is the Newton decrement. The domain condition still applies, and keeps one extreme row from
// hiding the distance that remains behind its own curvature.
#pragma once

#include <span>

#include "core/linalg/symmetric_matrix.h"
#include "core/model/fit/fit_model.h"
#include "core/model/progress.h"

namespace cleave {

// Beyond this margin the logistic loss of a row is below kNegligibleLoss, and the row takes θⱼ = hⱼ = 0.
inline constexpr double kSaturatedMargin = 40;
inline constexpr double kNegligibleLoss = 4.3e-18;

struct FitEvidence {
  std::span<const double> point;
  double objective = kUnknown;
  std::span<const double> gradient;
  const SymmetricMatrix& curvature;
  // κ.
  double curvature_excess = 1;
  // Any Δ gives a valid bound; the minimiser of the quadratic model plus the penalty gives a tight one.
  std::span<const double> step;
  // The largest |aⱼₖ| of each coordinate k.
  std::span<const double> reach;
  // The rounding error of one residual y − a·z. A fit that is exact to this level has no relative gap to close.
  double residual_noise = 0;
};

// `gap` bounds (F(z) − min F) / F(z), and is 1 where no better bound holds. `dual` is the largest entry of the
// smallest subgradient, each in units of √(2F Hₖₖ). `primal` is 0, as a fit has no constraints.
Residuals CheckFit(const FitModel& model, const FitEvidence& evidence);

// Whether a gap puts the objective within `tolerance` of the minimum, relative to that minimum. False for a NaN.
inline bool IsOptimalFit(const Residuals& residuals, double tolerance) {
  return residuals.gap <= tolerance * (1 - residuals.gap);
}

}  // namespace cleave

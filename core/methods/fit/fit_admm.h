// Consensus ADMM for min Σ fᵢ(xᵢ) + g(z) subject to xᵢ = z, with the penalty matched to each shard's curvature Hᵢ:
//
//   xᵢ = argmin fᵢ(x) + λᵢ·x + ½‖x − z‖²_Mᵢ          on workers, with Mᵢ = ρHᵢ       (loss_block.h)
//   x̂ᵢ = z + 2(xᵢ − z)
//   z  = argmin g(z) + Σ (½‖x̂ᵢ − z‖²_Mᵢ − λᵢ·z)      on a worker                     (penalty_block.h)
//   λᵢ += Mᵢ(x̂ᵢ − z)                                 here
//
// In the code z is the consensus, λᵢ the multipliers, ρ the penalty and Mᵢ(xᵢ − z) the pull.
//
// With ρ = 1, where ρ starts and to which it returns, the errors in the λᵢ cancel under this relaxation and z moves as
// in a proximal Newton method. Hence the rounds do not depend on the scales of the features, on the number of shards
// or on how unlike they are, and least squares is solved in one. The price is that convergence needs a safeguard: if
// the objective rose, go back to the last good z, set λᵢ = −∇fᵢ(z), and take a damped z-step.
#pragma once

#include "core/methods/executor.h"
#include "core/model/options.h"
#include "core/model/result.h"
#include "core/split/fit_plan.h"

namespace cleave {

Result FitByAdmm(const FitPlan& plan, const Options& options, Executor& executor, const Monitor& monitor);

}  // namespace cleave

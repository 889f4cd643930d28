#pragma once

#include <optional>
#include <span>

#include "core/linalg/factor_budget.h"
#include "core/linalg/kkt_solver.h"
#include "core/methods/admm/admm_conjugate_gradient.h"
#include "core/methods/admm/admm_split.h"

namespace cleave {

// The linear system of a step, for stacked penalties r: KktSolver's, with p = r on the variables and d = 1/r on the
// constraints. It is factored if the factor is within the budget, and otherwise solved by conjugate gradients.
class AdmmSystem {
 public:
  AdmmSystem(const AdmmProgram& program, const FactorBudget& budget, const StopSignal& stop);

  bool IsFactored() const { return kkt_.has_value(); }
  // About how many ADMM iterations take as long as SetPenalties, judging by the pattern alone.
  double FactorWork() const { return factor_work_; }

  // What the Hessian's diagonal has gained since construction. SetPenalties must come next.
  void SetAddedCurvature(Vector curvature) { added_curvature_ = std::move(curvature); }
  // Returns false if the factorisation broke down.
  bool SetPenalties(std::span<const double> penalties);
  // In place.
  void Solve(std::span<double> vector) { kkt_ ? kkt_->Solve(vector) : iterative_->Solve(vector); }

 private:
  int32_t columns_;
  std::optional<KktSolver> kkt_;
  std::optional<ConjugateGradient> iterative_;
  double factor_work_ = 0;
  Vector added_curvature_;
  Vector diagonal_;
};

}  // namespace cleave

#include "core/methods/admm/admm_system.h"

namespace cleave {
namespace {

// The unit is the time that a solve spends on one entry of the factor. A heavy factor is computed by dense kernels,
// whose operations are far cheaper but which cost more for each entry.
double FactorToSolveRatio(const FactorCost& cost, double size) {
  const double arithmetic = std::min(0.3 * cost.operations, 0.03 * cost.operations + 10 * cost.entries);
  return (arithmetic + 3 * cost.entries + 8 * size + 1) / (cost.entries + 5 * size + 1);
}

}  // namespace

AdmmSystem::AdmmSystem(const AdmmProgram& program, const FactorBudget& budget, const StopSignal& stop)
    : columns_(program.Columns()), diagonal_(program.Size()) {
  kkt_.emplace(program.hessian, program.matrix, stop);
  if (budget.Affords(kkt_->cost())) {
    factor_work_ = FactorToSolveRatio(kkt_->cost(), program.Size());
  } else {
    kkt_.reset();
    iterative_.emplace(program, stop);
  }
}

bool AdmmSystem::SetPenalties(std::span<const double> penalties) {
  std::ranges::copy(penalties.first(columns_), diagonal_.begin());
  // Conjugate gradients read the Hessian as it stands.
  if (kkt_) AddScaled(std::span(diagonal_).first(added_curvature_.size()), 1, added_curvature_);
  for (size_t at = columns_; at < diagonal_.size(); ++at) diagonal_[at] = 1 / penalties[at];
  if (kkt_) return kkt_->Factor(diagonal_) >= 0;
  iterative_->SetDiagonal(diagonal_);
  return true;
}

}  // namespace cleave

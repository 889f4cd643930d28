// The check that grants `optimal` to a linear or quadratic program, and that `cleave verify` repeats.
//
// It takes x and the row duals y alone. The reduced costs z = Px + c − Aᵀy follow, and each is put down to the bound
// that its sign points to. Then for a convex program and a feasible x,
//
//   objective − optimum ≤ Σ |yᵢ| · |aᵢ·x − its bound| + Σ |zⱼ| · |xⱼ − its bound|,
//
// which is the gap. A zⱼ that points to no bound is the dual residual, and adds |zⱼxⱼ| to the gap. No term may cancel
// another, and a violated row counts like a slack one, so neither a large dual nor a large x can hide an error.
//
// Every row and column is measured against its own size, never the largest in the model. Each sum is forgiven its own
// rounding error, but by no more than 100 tolerances, so that a point cannot pass by being enormous. A sum that
// may have lost more than that is done again in twice the precision. Where costs are measured against 1 + a size, the
// 1 gives way to the objective's largest coefficient if that is smaller, so that tiny costs are not all "zero".
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/model/program/quadratic_program.h"
#include "core/model/progress.h"

namespace cleave {

// The worst case of one condition, and where it is.
struct Finding {
  double size = 0;
  // −1 if there is no fault at all.
  int32_t index = -1;
  bool is_row = false;

  // A NaN counts as infinite.
  void Note(double candidate, int32_t at, bool at_row) {
    if (!(candidate <= size)) *this = {candidate > 0 ? candidate : kInfinity, at, at_row};
  }
  void Fields(auto& visit) { visit(size, index, is_row); }
};

struct Requirement {
  const char* name;
  Finding finding;
  double limit;
};

inline bool AllHold(const std::vector<Requirement>& requirements) {
  return std::ranges::all_of(requirements, [](const Requirement& one) { return one.finding.size <= one.limit; });
}

struct PointCheck {
  double objective = kUnknown;
  // How far a variable is outside its bounds, which must hold exactly.
  Finding bounds;
  // How far a row is outside its bounds, over 1 + |that bound|.
  Finding feasibility;
  // A dual that points to an absent bound, over 1 + the largest cost. The other conditions take it as zero.
  Finding dual_signs;
  // The dual residual, over 1 + the size of its column's terms.
  Finding stationarity;
  // The gap over 1 + |objective|, with the place of its largest term.
  Finding complementarity;

  Residuals residuals() const {
    return {std::max(bounds.size, feasibility.size), std::max(dual_signs.size, stationarity.size),
            complementarity.size};
  }
  double Worst() const { return std::max({residuals().primal, residuals().dual, complementarity.size}); }
  std::vector<Requirement> FeasibilityConditions(double tolerance) const {
    return {{"variable bounds", bounds, 0}, {"feasibility", feasibility, tolerance}};
  }
  std::vector<Requirement> DualConditions(double tolerance) const {
    return {{"stationarity", stationarity, tolerance},
            {"dual signs", dual_signs, tolerance},
            {"complementarity", complementarity, tolerance}};
  }
  bool IsFeasible(double tolerance) const { return AllHold(FeasibilityConditions(tolerance)); }
  bool IsOptimal(double tolerance) const { return IsFeasible(tolerance) && AllHold(DualConditions(tolerance)); }

  void Fields(auto& visit) { visit(objective, bounds, feasibility, dual_signs, stationarity, complementarity); }
};

PointCheck CheckPoint(const QuadraticProgram& program, const PrimalDual& point, double tolerance);

// The bound that a dual or a reduced cost points to.
inline double PricedBound(double price, double lower, double upper) { return price > 0 ? lower : upper; }

// `price`, or zero if it points to an absent bound.
inline double ClipPrice(double price, double lower, double upper) {
  return std::isinf(PricedBound(price, lower, upper)) && !std::isnan(price) ? 0 : price;
}

inline void ClipDuals(const QuadraticProgram& program, Vector& y) {
  for (int32_t row = 0; row < program.Rows(); ++row) {
    y[row] = ClipPrice(y[row], program.row_lower[row], program.row_upper[row]);
  }
}

}  // namespace cleave

// The objective of a fit, over the weights w and the intercept b:
//
//   (1/n) Σ loss(yᵢ, w·xᵢ + b) + alpha · (l1_ratio ‖w‖₁ + (1 − l1_ratio)/2 ‖w‖²)
//
// Throughout the fitting code a "point" is w followed by b.
#pragma once

#include <span>

#include "core/base/enum_names.h"

namespace cleave {

enum class Loss { kSquared, kLogistic };

inline constexpr EnumNames<Loss, 2> kLossNames{"squared", "logistic"};

struct FitModel {
  Loss loss = Loss::kSquared;
  double alpha = 0;
  double l1_ratio = 0;

  double L1Weight() const { return alpha * l1_ratio; }
  double L2Weight() const { return alpha * (1 - l1_ratio); }
  double Penalty(std::span<const double> point) const;

  // Throws InputError naming the field, its value and the rule.
  void Validate() const;

  void Fields(auto& visit) { visit(loss, alpha, l1_ratio); }
};

}  // namespace cleave

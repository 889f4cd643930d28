#pragma once

#include "core/linalg/sparse_ldl.h"

namespace cleave {

// The most that one factorisation may take.
struct FactorBudget {
  double bytes = kInfinity;
  double operations = kInfinity;

  bool Affords(const FactorCost& cost) const { return cost.bytes <= bytes && cost.operations <= operations; }
};

}  // namespace cleave

#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "core/base/stop.h"
#include "core/linalg/ldl/structure.h"

namespace cleave::ldl {

// L and D.
struct Factors {
  explicit Factors(Structure pattern);

  Structure structure;
  // Laid out as the structure says.
  std::unique_ptr<double[]> values;
  // Of each column's pivot.
  Vector reciprocals;
};

// Computes the factors of the matrix with these entries, under the contract of SparseLdl::Factor.
//
// The method is left-looking: a column or panel gathers the updates of its descendants, in an order that the structure
// fixes, and is then eliminated. So it makes no difference to the bits which thread takes a subtree or a tile of rows.
int64_t Factorise(Factors& factors, std::span<const double> entries, int32_t positive,
                  std::span<const double> least_pivots, const StopSignal& stop);

}  // namespace cleave::ldl

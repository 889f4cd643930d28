#pragma once

#include <string>
#include <vector>

#include "core/model/split/function_spec.h"

namespace cleave {

// Minimise Σ fᵢ(xᵢ) + Σ gⱼ(zⱼ) subject to Ax + Bz = c.
struct SplitProblem {
  // The x-blocks, then the z-blocks.
  std::vector<FunctionSpec> functions;
  int32_t x_blocks = 0;
  // [A B], with a column for each entry of each block in order, and c. Consensus is written out as rows.
  SparseMatrix coupling;
  Vector right_side;
  std::vector<std::string> warnings;
};

}  // namespace cleave

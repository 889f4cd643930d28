#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/stop.h"
#include "core/model/program/block_structure.h"
#include "core/model/program/quadratic_program.h"

namespace cleave {

struct Detection {
  // With at least two blocks; nothing if the program is best left whole.
  std::optional<BlockStructure> structure;
  // A sentence for the user: what was found, or why nothing useful was.
  std::string finding;
};

// Finds blocks from the sparsity pattern alone, and groups them into at most `wanted` of about equal size. With no
// number wanted, it splits only a program that is large and gains by it.
Detection DetectBlocks(const QuadraticProgram& program, std::optional<int> wanted, const StopSignal& stop);

// Completes a user's choice of each row's block, a number from 0 or kLinking. A column in the rows of two blocks is a
// linking column, and blocks left empty are dropped.
Detection BlocksFromRows(const QuadraticProgram& program, const std::vector<int32_t>& row_blocks);

}  // namespace cleave

#pragma once

#include <functional>

#include "core/model/block_structure.h"
#include "core/model/program_layout.h"
#include "core/model/program_part.h"

namespace cleave {

// Cuts a program along its structure. The parts go to `take` in order and one at a time, so they need not all be held.
ProgramLayout CutProgram(const QuadraticProgram& program, const BlockStructure& structure,
                         const std::function<void(ProgramPart)>& take);

}  // namespace cleave

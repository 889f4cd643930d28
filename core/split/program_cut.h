#pragma once

#include <functional>

#include "core/model/program/block_structure.h"
#include "core/model/program/program_layout.h"
#include "core/model/program/program_part.h"

namespace cleave {

// Cuts a program along its structure. The parts go to `take` in order and one at a time, so they need not all be held.
ProgramLayout CutProgram(const QuadraticProgram& program, const BlockStructure& structure,
                         const std::function<void(ProgramPart)>& take);

}  // namespace cleave

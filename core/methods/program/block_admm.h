#pragma once

#include "core/methods/executor.h"
#include "core/methods/referee.h"
#include "core/model/program/program_layout.h"

namespace cleave {

// ADMM across the parts of a program, which are the executor's blocks from 0 on. The parts solve their own programs
// from warm starts, and the multipliers of the links stay here, so nothing is factored that grows with the square of
// the links. Points, `settings.start` among them, are those of the program that was cut. `rounds` counts the waits for
// the parts.
Ending RunBlockAdmm(const ProgramLayout& layout, Executor& executor, int64_t& rounds, const MethodContext& context);

}  // namespace cleave

#pragma once

#include <string_view>

#include "core/io/program/program_builder.h"
#include "core/io/program/program_lines.h"

namespace cleave {

// Whether a CPLEX LP file can start with this word.
bool StartsLp(std::string_view word);

// Reads CPLEX LP to the end of the file. docs/model-files.md lists the conventions.
void ReadLp(ProgramLines& lines, ProgramBuilder& builder);

}  // namespace cleave

#pragma once

#include <string_view>

#include "core/io/program/program_builder.h"
#include "core/io/program/program_lines.h"

namespace cleave {

// Whether an MPS file can start with this word.
bool StartsMps(std::string_view word);

// Reads MPS or QPS, fixed or free, to the end of the file. docs/model-files.md lists the conventions.
void ReadMps(ProgramLines& lines, ProgramBuilder& builder);

}  // namespace cleave

#pragma once

#include <string>

#include "core/base/stop.h"
#include "core/io/program/program_reader.h"
#include "core/model/split/split_problem.h"

namespace cleave {

// Whether `cleave solve` should take this file for a split problem.
bool IsSplitProblemFile(const std::string& path);

// Reads the JSON file and the matrices and models beside it. Throws InputError with the file, the place and the cause.
SplitProblem ReadSplitProblem(const std::string& path, const ProgramOptions& options, const StopSignal& stop);

}  // namespace cleave

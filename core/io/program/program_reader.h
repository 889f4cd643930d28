#pragma once

#include <string>

#include "core/base/stop.h"
#include "core/model/program/quadratic_program.h"

namespace cleave {

struct ProgramOptions {
  // Treat integer variables as continuous, instead of refusing them.
  bool relax_integers = false;
};

// Reads an MPS, QPS or CPLEX LP file, plain or gzipped. Throws InputError with the file, line and cause.
ProgramModel ReadProgram(const std::string& path, const ProgramOptions& options, const StopSignal& stop);

}  // namespace cleave

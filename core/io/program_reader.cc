#include "core/io/program_reader.h"

#include "core/io/mps_reader.h"

namespace cleave {

ProgramModel ReadProgram(const std::string& path, const ProgramOptions& options, const StopSignal& stop) {
  ProgramLines lines(path, stop);
  ProgramBuilder builder(path, options);
  ReadMps(lines, builder);
  return std::move(builder).Finish();
}

}  // namespace cleave

#include "core/methods/program_block.h"

#include "core/base/error.h"

namespace cleave {

ProgramBlock::ProgramBlock(WholeProgram whole) : program_(std::move(whole.program)) { program_.Validate(); }

Bytes ProgramBlock::Answer(const Task& task, const Monitor& monitor) {
  const ProgramRequest request = RequestOf<SolveWhole>(task).request;
  if (request.start && !program_.Fits(*request.start))
    throw InputError("a start does not match the size of its program");
  return Encode(SolveProgram(program_, request, monitor));
}

}  // namespace cleave

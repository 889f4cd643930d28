#pragma once

#include "core/blocks/block.h"
#include "core/methods/solve_program.h"
#include "core/split/program_plan.h"

namespace cleave {

// A program in one block has no coupling, so its whole method runs as one task, which streams its progress.
struct SolveWhole {
  static constexpr std::string_view kOperation = "solve";
  using Reply = ProgramOutcome;

  ProgramRequest request;

  void Fields(auto& visit) { visit(request); }
};

class ProgramBlock : public Block {
 public:
  explicit ProgramBlock(WholeProgram whole);
  Bytes Answer(const Task& task, const Monitor& monitor) override;

 private:
  QuadraticProgram program_;
};

}  // namespace cleave

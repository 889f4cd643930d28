#pragma once

#include "core/blocks/barrier_tasks.h"
#include "core/blocks/block.h"
#include "core/split/program_plan.h"

namespace cleave {

// One part of a program that has been cut into blocks, for whichever method drives them.
class PartBlock : public Block {
 public:
  explicit PartBlock(PartOfProgram contents);
  Bytes Answer(const Task& task, const Monitor& monitor) override;

 private:
  ProgramPart part_;
  BarrierRun barrier_;
};

}  // namespace cleave

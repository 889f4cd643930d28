#include "core/methods/part_block.h"

namespace cleave {

PartBlock::PartBlock(PartOfProgram contents) : part_(std::move(contents.part)) { part_.Validate(); }

Bytes PartBlock::Answer(const Task& task, const Monitor& monitor) {
  return Encode(barrier_.Answer(part_, RequestOf<BarrierTask>(task), monitor.stop));
}

}  // namespace cleave

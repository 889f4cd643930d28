#include "core/blocks/block.h"

#include "core/base/error.h"
#include "core/base/text.h"

namespace cleave {

void ExpectOperation(const Task& task, std::string_view operation) {
  if (task.operation != operation) throw InputError("block {} has no operation {}", task.block, Quoted(task.operation));
}

}  // namespace cleave

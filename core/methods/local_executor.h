#pragma once

#include <vector>

#include "core/methods/block_set.h"
#include "core/methods/executor.h"

namespace cleave {

// Runs tasks in this process, on the threads of the enclosing WithThreads.
class LocalExecutor : public Executor {
 public:
  LocalExecutor(std::vector<BlockData> data, const Monitor& monitor) : data_(std::move(data)), monitor_(monitor) {}

  std::vector<Bytes> Run(const std::vector<Task>& tasks) override {
    return blocks_.Answer(tasks, [this](int32_t block) { return std::move(data_.at(block)); }, monitor_);
  }

 private:
  std::vector<BlockData> data_;
  const Monitor& monitor_;
  BlockSet blocks_;
};

}  // namespace cleave

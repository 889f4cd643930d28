#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/blocks/block.h"
#include "proto/cluster_types.h"

namespace cleave {

// One phase's tasks for one worker.
struct Batch {
  uint64_t number = 0;
  std::string job;
  std::vector<Task> tasks;
  // One per task.
  std::vector<BlockInfo> blocks;
  double seconds_left = 0;
};

// What can come of a batch.
struct BatchEvent {
  enum class Kind { kAnswered, kStopped, kBadInput, kFailed, kWorkerLost, kProgress };

  uint64_t batch = 0;
  Kind kind = Kind::kFailed;
  std::vector<Bytes> replies;
  std::string error;
  Progress progress;
};

// The sending side of a worker's stream. Any thread may call it. Sending to a worker that has gone does nothing; the
// pool hears of the loss from the receiving side.
class WorkerLink {
 public:
  virtual ~WorkerLink() = default;
  virtual void Send(const Batch& batch) = 0;
  virtual void Interrupt(const std::string& job) = 0;
  virtual void Release(const std::string& job) = 0;
};

}  // namespace cleave

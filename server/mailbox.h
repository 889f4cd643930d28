#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

#include "server/worker_link.h"

namespace cleave {

// Carries the events of a job's batches from the workers' streams to the job's own thread.
class Mailbox {
 public:
  void Put(BatchEvent event) {
    const std::lock_guard lock(mutex_);
    events_.push_back(std::move(event));
    filled_.notify_one();
  }

  std::optional<BatchEvent> Take(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    if (!filled_.wait_for(lock, patience, [this] { return !events_.empty(); })) return std::nullopt;
    BatchEvent event = std::move(events_.front());
    events_.pop_front();
    return event;
  }

 private:
  std::mutex mutex_;
  std::condition_variable filled_;
  std::deque<BatchEvent> events_;
};

}  // namespace cleave

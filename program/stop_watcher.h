#pragma once

#include <functional>
#include <thread>

#include "core/base/stop.h"

namespace cleave {

// While it lives, calls `action` once, from a thread of its own, soon after `stop` is cancelled. It is how a blocking
// call is ended.
class StopWatcher {
 public:
  StopWatcher(const StopSignal& stop, std::function<void()> action);

 private:
  std::jthread thread_;
};

// Returns after `seconds`, or soon after `stop` is cancelled.
void SleepUnlessCancelled(const StopSignal& stop, double seconds);

}  // namespace cleave

#include "program/stop_watcher.h"

#include <condition_variable>
#include <mutex>

namespace cleave {
namespace {

constexpr std::chrono::milliseconds kPollInterval{25};

}  // namespace

StopWatcher::StopWatcher(const StopSignal& stop, std::function<void()> action)
    : thread_([&stop, action = std::move(action)](const std::stop_token& destroyed) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any woken;
        while (!destroyed.stop_requested()) {
          if (stop.Cancelled()) return action();
          woken.wait_for(lock, destroyed, kPollInterval, [] { return false; });
        }
      }) {}

void SleepUnlessCancelled(const StopSignal& stop, double seconds) {
  for (const Stopwatch slept; slept.Seconds() < seconds && !stop.Cancelled();) {
    std::this_thread::sleep_for(kPollInterval);
  }
}

}  // namespace cleave

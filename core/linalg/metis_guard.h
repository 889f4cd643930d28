#pragma once

#include <csignal>
#include <mutex>

namespace cleave {

// Hold one around every call to METIS. METIS seeds and draws from the process's rand(), so two calls at once would
// change each other's results. It also takes over SIGABRT and SIGTERM while it runs, and gives the handlers back
// without their flags. Programs block SIGTERM and wait for it, so it never reaches METIS.
class MetisGuard {
 public:
  MetisGuard() {
    sigaction(SIGABRT, nullptr, &on_abort_);
    sigaction(SIGTERM, nullptr, &on_terminate_);
  }
  ~MetisGuard() {
    sigaction(SIGABRT, &on_abort_, nullptr);
    sigaction(SIGTERM, &on_terminate_, nullptr);
  }

 private:
  static inline std::mutex mutex_;
  std::lock_guard<std::mutex> lock_{mutex_};
  struct sigaction on_abort_{};
  struct sigaction on_terminate_{};
};

}  // namespace cleave

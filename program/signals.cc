#include "program/signals.h"

#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "program/exit_status.h"

namespace cleave {

StopSignal& StopOnSignals() {
  static StopSignal stop;
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  // Under nohup it is ignored, and must stay so.
  struct sigaction hangup{};
  if (sigaction(SIGHUP, nullptr, &hangup) == 0 && hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals] {
    int received = 0;
    sigwait(&signals, &received);
    stop.Cancel();
    // Tools such as timeout(1) signal a process and then its group, which is one request and not two.
    for (const Stopwatch since_first; since_first.Seconds() < 0.1;) sigwait(&signals, &received);
    std::_Exit(kExitInterrupted);
  }).detach();
  return stop;
}

void StopWhenInputCloses(StopSignal& stop) {
  std::thread([&stop] {
    char ignored = 0;
    for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);) count = read(STDIN_FILENO, &ignored, 1);
    stop.Cancel();
  }).detach();
}

}  // namespace cleave

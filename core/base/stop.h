#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <limits>

namespace cleave {

class Stopwatch {
 public:
  double Seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// Thrown by work that gives up because its StopSignal was raised.
class Stopped : public std::exception {
 public:
  const char* what() const noexcept override { return "stopped"; }
};

// Tells running work to end early, because of a cancel or a time limit. Safe to share between threads.
class StopSignal {
 public:
  void Cancel() { cancelled_ = true; }
  void ExpireIn(double seconds) { deadline_ = clock_.Seconds() + seconds; }

  bool Cancelled() const { return cancelled_; }
  // Infinite without a time limit, and negative once it has passed.
  double SecondsLeft() const { return deadline_ - clock_.Seconds(); }
  bool Raised() const { return Cancelled() || SecondsLeft() <= 0; }
  void ThrowIfRaised() const {
    if (Raised()) throw Stopped();
  }

 private:
  Stopwatch clock_;
  std::atomic<bool> cancelled_ = false;
  std::atomic<double> deadline_ = std::numeric_limits<double>::infinity();
};

}  // namespace cleave

#pragma once

#include <string>

#include "core/base/stop.h"
#include "core/model/progress.h"

namespace cleave {

// Progress on standard error: one line rewritten in place on a terminal, and plain lines anywhere else.
class ProgressDisplay {
 public:
  ProgressDisplay();
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { Clear(); }

  // What is going on while there are no iterations. In a pipe it is shown only if `lasting`.
  void Activity(const std::string& text, bool lasting);
  void Iteration(const Progress& progress);
  // Removes the live line, so that other output starts on a clean one.
  void Clear();

 private:
  void Show(const std::string& text);

  bool on_terminal_;
  bool line_is_live_ = false;
  std::string activity_;
  int iterations_shown_ = 0;
  Stopwatch since_shown_;
};

}  // namespace cleave

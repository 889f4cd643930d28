#pragma once

#include <functional>

namespace cleave {

enum ExitStatus : int {
  kExitSuccess = 0,
  // The job ended with a status other than `optimal`.
  kExitNotOptimal = 1,
  kExitBadInput = 2,
  kExitSystemFailure = 3,
  // A signal came before there was a result.
  kExitInterrupted = 130,
};

// Runs a program's body. What it throws becomes a line on standard error and the matching exit status.
int RunMain(const char* program, const std::function<int()>& body);

}  // namespace cleave

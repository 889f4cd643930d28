// A user's own function is written "custom:NAME", both in a split problem and as the kind of its block.
#pragma once

#include <string_view>

#include "core/base/error.h"
#include "core/base/text.h"

namespace cleave {

inline constexpr std::string_view kCustomPrefix = "custom:";

// NAME, or nothing if this is a built-in function or another kind of block.
inline std::string_view CustomFunctionName(std::string_view written) {
  return written.starts_with(kCustomPrefix) ? written.substr(kCustomPrefix.size()) : std::string_view();
}

// For a job that runs where no worker of the user's can join it.
[[noreturn]] inline void FailForLackOf(std::string_view function) {
  throw InputError("this job needs --server and a worker that has the function {}", Printable(function));
}

}  // namespace cleave

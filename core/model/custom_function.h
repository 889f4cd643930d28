// A user's own function is written "custom:NAME", both in a split problem and as the kind of its block.
#pragma once

#include <string_view>

namespace cleave {

inline constexpr std::string_view kCustomPrefix = "custom:";

// NAME, or nothing if this is a built-in function or another kind of block.
inline std::string_view CustomFunctionName(std::string_view written) {
  return written.starts_with(kCustomPrefix) ? written.substr(kCustomPrefix.size()) : std::string_view();
}

}  // namespace cleave

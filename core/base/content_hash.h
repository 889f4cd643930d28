#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/base/bytes.h"

struct XXH3_state_s;

namespace cleave {

// The name of a block's contents: XXH3-128 as 32 hexadecimal digits. It runs at the speed of memory and detects
// damage, but collisions can be forged, so a name is trusted only within the job that brought it.
class ContentHash {
 public:
  ContentHash();
  void Add(std::string_view text);
  std::string Digits() const;

  static std::string Of(const Bytes& bytes);
  static bool IsWellFormed(std::string_view digits);

 private:
  std::shared_ptr<XXH3_state_s> state_;
};

}  // namespace cleave

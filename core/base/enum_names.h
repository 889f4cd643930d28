#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

namespace cleave {

// The names that users see for an enum whose values count up from zero.
template <class Enum, size_t Count>
struct EnumNames {
  std::array<std::string_view, Count> names;

  constexpr bool Has(Enum value) const { return static_cast<size_t>(value) < Count; }
  constexpr std::string_view Name(Enum value) const { return Has(value) ? names[static_cast<size_t>(value)] : "?"; }
  constexpr std::optional<Enum> Find(std::string_view name) const {
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) return std::nullopt;
    return static_cast<Enum>(found - names.begin());
  }
};

}  // namespace cleave

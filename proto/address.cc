#include "proto/address.h"

#include <charconv>

#include "core/base/error.h"
#include "core/base/text.h"

namespace cleave {

Address Address::Parse(const std::string& text, const char* flag) {
  const size_t colon = text.rfind(':');
  if (colon != std::string::npos && colon > 0) {
    Address address{text.substr(0, colon)};
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data() + colon + 1, end, address.port);
    const bool bracketed = address.host.starts_with('[') && address.host.ends_with(']');
    const bool host_is_plain = address.host.find_first_of(bracketed ? "/ " : ":/ ") == std::string::npos;
    if (error == std::errc() && stop == end && address.port >= 0 && address.port <= 65535 && host_is_plain) {
      return address;
    }
  }
  throw InputError("{} is {}, but must be HOST:PORT, such as 127.0.0.1:7460", flag, Quoted(text));
}

}  // namespace cleave

// Helpers for putting users' text and numbers into messages.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace cleave {

// `text` with control characters and invalid UTF-8 written as \xNN, so it cannot forge a log line or drive a terminal.
std::string Printable(std::string_view text);

// Printable(text) in double quotes, shortened if it is long.
std::string Quoted(std::string_view text);

// "1 row", "12,000 rows".
std::string Counted(int64_t count, std::string_view noun);

// The length of the valid UTF-8 character at the start of `text`, or 0 if there is none.
size_t Utf8Length(std::string_view text);

}  // namespace cleave

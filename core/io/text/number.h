// Text to double, correctly rounded and independent of the locale.
#pragma once

#include <optional>
#include <string_view>

namespace cleave {

// The value of `text` if all of it is a number as programs write them, such as "-1.5e3", "+.5", "inf" or "nan". One
// that is too large for a double is infinite.
std::optional<double> ParseNumber(std::string_view text);

// Also takes numbers as people write them: with `decimal_mark` ('.' or ','), a Unicode minus, and thousands that are
// separated by the other mark, by apostrophes or by spaces.
std::optional<double> ParseLocalNumber(std::string_view text, char decimal_mark);

}  // namespace cleave

#include "core/io/program/program_lines.h"

#include <utility>

#include "core/io/text/encoding.h"

namespace cleave {
namespace {

constexpr std::pair<std::string_view, std::string_view> kPlainForms[] = {
    {"\u00A0", " "}, {"\u2007", " "}, {"\u2009", " "},  {"\u202F", " "},  {"\u3000", " "},
    {"\u200B", ""},  {"\u200E", ""},  {"\u200F", ""},   {"\u2060", ""},   {"\uFEFF", ""},
    {"\u2212", "-"}, {"\u2013", "-"}, {"\u2264", "<="}, {"\u2265", ">="},
};

bool IsAscii(std::string_view text) {
  unsigned char bits = 0;
  for (const char byte : text) bits |= static_cast<unsigned char>(byte);
  return bits < 0x80;
}

std::string WithPlainForms(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    std::pair form(text.substr(0, 1), text.substr(0, 1));
    for (const auto& candidate : kPlainForms) {
      if (text.starts_with(candidate.first)) form = candidate;
    }
    text.remove_prefix(form.first.size());
    plain += form.second;
  }
  return plain;
}

}  // namespace

bool ProgramLines::Next(std::string_view& line) {
  if (piece_.text.empty()) {
    stop_.ThrowIfRaised();
    if (!pieces_.Next(WholeLines, piece_)) return false;
    piece_is_ascii_ = IsAscii(piece_.text);
  }
  line = piece_.text.substr(0, piece_.text.find('\n'));
  piece_.text.remove_prefix(line.size() + 1);
  ++number_;
  if (!piece_is_ascii_ && !IsAscii(line)) {
    converted_ = WithPlainForms(ToUtf8(line));
    line = converted_;
  }
  return true;
}

}  // namespace cleave

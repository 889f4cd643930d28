#include "client/text_table.h"

#include <algorithm>

#include "core/base/text.h"

namespace cleave {
namespace {

size_t Width(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string FormatTable(const TextRows& rows, const std::string& indent) {
  std::vector<size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t at = 0; at < row.size(); ++at) widths[at] = std::max(widths[at], Width(Printable(row[at])));
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line = indent;
    for (size_t at = 0; at < row.size(); ++at) {
      const std::string cell = Printable(row[at]);
      line += cell + std::string(widths[at] - Width(cell) + 2, ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

}  // namespace cleave

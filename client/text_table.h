#pragma once

#include <string>
#include <vector>

namespace cleave {

using TextRows = std::vector<std::vector<std::string>>;

// Left-aligned columns, with control characters in the cells escaped.
std::string FormatTable(const TextRows& rows, const std::string& indent = "");

}  // namespace cleave

// The result file: one JSON document, described in docs/results.md.
#pragma once

#include <string>
#include <string_view>

#include "core/model/result.h"

namespace cleave {

// The document's `format_version`. Every later release reads every earlier version.
inline constexpr int kResultFormat = 1;

// Numbers keep all their bits, and those that are not finite become null.
std::string ResultToJson(const Result& result);

// Throws InputError, with `source` as the name of the document.
Result ResultFromJson(std::string_view json, std::string_view source);
Result ReadResultFile(const std::string& path);

}  // namespace cleave

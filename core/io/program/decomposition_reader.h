#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/stop.h"

namespace cleave {

// Reads a .dec file, and returns for each of `row_names` its block, from 0, or BlockStructure::kLinking. Throws
// InputError with the file, line and cause.
std::vector<int32_t> ReadDecomposition(const std::string& path, const std::vector<std::string>& row_names,
                                       const StopSignal& stop);

}  // namespace cleave

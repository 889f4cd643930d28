#pragma once

#include <string>
#include <vector>

#include "core/base/stop.h"
#include "core/model/fit/table.h"

namespace cleave {

enum class TargetKind { kNumber, kTwoClasses };

struct TableOptions {
  // A column's name or its number, counted from 1. Required for CSV and refused for LIBSVM.
  std::string target;
  TargetKind target_kind = TargetKind::kNumber;
};

// Reads CSV or LIBSVM files, plain or gzipped, as the shards of one table, using the threads of the enclosing
// WithThreads. The table does not depend on their number. Throws InputError with the file, line and cause.
Table ReadTable(const std::vector<std::string>& paths, const TableOptions& options, const StopSignal& stop);

}  // namespace cleave

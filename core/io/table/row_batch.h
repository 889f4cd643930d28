#pragma once

#include <cstdint>
#include <vector>

#include "core/io/table/labels.h"

namespace cleave {

// The rows of one piece of a file.
struct RowBatch {
  // One per row: its value or, when there are classes, the code of its label in `labels`.
  std::vector<double> targets;
  Spellings labels;
  std::vector<double> values;
  // For sparse rows only: the column code of each value, and where each row ends in `values`.
  std::vector<int32_t> indices;
  std::vector<int64_t> ends;

  // Keeps the storage for the next piece.
  void Clear() {
    targets.clear();
    labels = {};
    values.clear();
    indices.clear();
    ends.clear();
  }
};

}  // namespace cleave

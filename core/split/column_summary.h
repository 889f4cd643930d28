#pragma once

#include <cstdint>

#include "core/linalg/row_matrix.h"
#include "core/linalg/vectors.h"

namespace cleave {

struct ColumnSummary {
  // A typical value of each column: the median of a sample, which ignores outliers and turns a constant column into
  // exact zeros. It is 0 for a sparse column that some row leaves out.
  Vector centres;
  // The largest distance of each column from its centre.
  Vector reach;
  // The fewest rows in which a column that is not constant differs from its centre.
  int64_t rarest_column_rows = 0;
};

// One parallel pass over the matrix, which must have a row.
ColumnSummary SummariseColumns(const RowMatrix& matrix);

}  // namespace cleave

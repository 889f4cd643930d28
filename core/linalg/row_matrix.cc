#include "core/linalg/row_matrix.h"

#include "core/base/error.h"

namespace cleave {
namespace {

bool IsValidDense(const RowMatrix& matrix) {
  const auto size = static_cast<int64_t>(matrix.values.size());
  if (!matrix.indices.empty()) return false;
  return matrix.columns == 0 ? size == 0 : size % matrix.columns == 0 && size / matrix.columns == matrix.rows;
}

bool IsValidSparse(const RowMatrix& matrix) {
  const auto size = static_cast<int64_t>(matrix.values.size());
  if (static_cast<int64_t>(matrix.starts.size()) - 1 != matrix.rows || matrix.starts[0] < 0) return false;
  if (matrix.indices.size() != matrix.values.size()) return false;
  for (int64_t row = 0; row < matrix.rows; ++row) {
    if (matrix.starts[row + 1] < matrix.starts[row] || matrix.RowStart(row + 1) > size) return false;
    int32_t previous = -1;
    for (int64_t at = matrix.RowStart(row); at < matrix.RowStart(row + 1); ++at) {
      if (matrix.indices[at] <= previous) return false;
      previous = matrix.indices[at];
    }
    if (previous >= matrix.columns) return false;
  }
  return matrix.RowStart(matrix.rows) == size;
}

}  // namespace

RowMatrix RowMatrix::Slice(int64_t first_row, int64_t row_count) const {
  const int64_t first = RowStart(first_row);
  const int64_t count = RowStart(first_row + row_count) - first;
  RowMatrix slice{.rows = row_count, .columns = columns, .values = values.Slice(first, count)};
  if (IsSparse()) {
    slice.starts = starts.Slice(first_row, row_count + 1);
    slice.indices = indices.Slice(first, count);
  }
  return slice;
}

void RowMatrix::Validate() const {
  if (rows < 0 || columns < 0 || !(IsSparse() ? IsValidSparse(*this) : IsValidDense(*this))) {
    throw InputError("a matrix of {} rows and {} columns does not match its stored entries", rows, columns);
  }
}

}  // namespace cleave

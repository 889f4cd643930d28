#pragma once

#include <cstdint>

#include "core/base/array.h"

namespace cleave {

// An immutable matrix stored by rows, dense or sparse, whose slices share its storage.
//
// Dense: `values` holds rows * columns entries, and `starts` and `indices` are empty.
// Sparse: `starts` has rows + 1 entries. Row i holds the entries from starts[i] - starts[0] up to
// starts[i + 1] - starts[0] of `values` and `indices`, with strictly increasing indices.
struct RowMatrix {
  int64_t rows = 0;
  int32_t columns = 0;
  Array<double> values;
  Array<int64_t> starts;
  Array<int32_t> indices;

  bool IsSparse() const { return !starts.empty(); }
  // The position in `values` of a row's first entry; `row` may equal `rows`.
  int64_t RowStart(int64_t row) const { return IsSparse() ? starts[row] - starts[0] : row * columns; }

  RowMatrix Slice(int64_t first_row, int64_t row_count) const;
  // Throws InputError unless the arrays are laid out as described above.
  void Validate() const;

  void Fields(auto& visit) { visit(rows, columns, values, starts, indices); }
};

}  // namespace cleave

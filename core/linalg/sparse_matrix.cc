#include "core/linalg/sparse_matrix.h"

#include <limits>
#include <numeric>
#include <utility>

#include "core/base/error.h"

namespace cleave {
namespace {

// Builds a matrix by a counting sort. for_each(place) must call place(row, column, value) for every entry, and the
// entries of a column keep that order.
SparseMatrix SortIntoColumns(int32_t rows, int32_t columns, size_t size, auto for_each) {
  if (size > std::numeric_limits<int32_t>::max()) throw InputError("a matrix has more than 2^31 entries");
  SparseMatrix matrix{rows, columns, std::vector<int32_t>(columns + 1), std::vector<int32_t>(size), Vector(size)};
  for_each([&](int32_t, int32_t column, double) { ++matrix.starts[column + 1]; });
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  std::vector<int32_t> next = matrix.starts;
  for_each([&](int32_t row, int32_t column, double value) {
    matrix.indices[next[column]] = row;
    matrix.values[next[column]++] = value;
  });
  return matrix;
}

}  // namespace

SparseMatrix SparseMatrix::Zero(int32_t rows, int32_t columns) {
  return {rows, columns, std::vector<int32_t>(columns + 1)};
}

SparseMatrix SparseMatrix::FromEntries(int32_t rows, int32_t columns, std::span<const SparseEntry> entries) {
  SparseMatrix matrix = SortIntoColumns(columns, rows, entries.size(), [&](auto place) {
                          for (const SparseEntry& entry : entries) place(entry.column, entry.row, entry.value);
                        }).Transposed();
  int32_t kept = 0;
  for (int32_t column = 0, at = 0; column < columns; ++column) {
    for (const int32_t end = matrix.starts[column + 1]; at < end;) {
      const int32_t row = matrix.indices[at];
      double sum = 0;
      while (at < end && matrix.indices[at] == row) sum += matrix.values[at++];
      matrix.indices[kept] = row;
      matrix.values[kept] = sum;
      kept += sum != 0;
    }
    matrix.starts[column + 1] = kept;
  }
  matrix.indices.resize(kept);
  matrix.values.resize(kept);
  return matrix;
}

SparseMatrix SparseMatrix::Transposed() const {
  return SortIntoColumns(columns, rows, values.size(), [&](auto place) {
    for (int32_t column = 0; column < columns; ++column) {
      ForColumn(column, [&](int32_t row, double value) { place(column, row, value); });
    }
  });
}

SparseMatrix SparseMatrix::Select(std::span<const int32_t> kept_rows, std::span<const int32_t> kept_columns) const {
  std::vector<int32_t> position(rows, -1);
  for (int32_t at = 0; at < std::ssize(kept_rows); ++at) position[kept_rows[at]] = at;
  SparseMatrix selected = Zero(static_cast<int32_t>(kept_rows.size()), 0);
  size_t most = 0;
  for (const int32_t column : kept_columns) most += ColumnSize(column);
  selected.indices.reserve(most);
  selected.values.reserve(most);
  for (const int32_t column : kept_columns) {
    ForColumn(column, [&](int32_t row, double value) {
      if (position[row] >= 0) selected.Add(position[row], value);
    });
    selected.EndColumn();
  }
  return selected;
}

void SparseMatrix::Times(std::span<const double> vector, std::span<double> product) const {
  std::ranges::fill(product, 0);
  for (int32_t column = 0; column < columns; ++column) {
    const double factor = vector[column];
    ForColumn(column, [&](int32_t row, double value) { product[row] += factor * value; });
  }
}

void SparseMatrix::TransposeTimes(std::span<const double> vector, std::span<double> product) const {
  for (int32_t column = 0; column < columns; ++column) product[column] = ColumnDot(column, vector.data());
}

void SparseMatrix::Validate() const {
  bool valid = rows >= 0 && columns >= 0 && std::ssize(starts) - 1 == columns && starts[0] == 0 &&
               std::ranges::is_sorted(starts) && starts.back() == std::ssize(values) &&
               indices.size() == values.size() && AllFinite(values);
  for (int32_t column = 0; valid && column < columns; ++column) {
    int32_t previous = -1;
    ForColumn(column, [&](int32_t row, double) { valid &= std::exchange(previous, row) < row && row < rows; });
  }
  if (!valid) throw InputError("a sparse matrix of {} rows and {} columns is malformed", rows, columns);
}

}  // namespace cleave

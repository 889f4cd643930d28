#pragma once

#include <limits>
#include <span>
#include <vector>

#include "core/linalg/sparse_matrix.h"

namespace cleave {

// A sum together with the sum of its terms' magnitudes, which says how much cancelled.
struct TrackedSum {
  double value = 0;
  double terms = 0;

  void Add(double term) {
    value += term;
    terms += std::abs(term);
  }
  // What rounding of the terms and of the sum may have done to the value.
  double Rounding() const { return 8 * std::numeric_limits<double>::epsilon() * terms; }
};

inline TrackedSum TrackedColumnDot(const SparseMatrix& matrix, int32_t column, std::span<const double> vector) {
  TrackedSum sum;
  matrix.ForColumn(column, [&](int32_t row, double value) { sum.Add(value * vector[row]); });
  return sum;
}

inline std::vector<TrackedSum> TrackedProduct(const SparseMatrix& matrix, std::span<const double> vector) {
  std::vector<TrackedSum> sums(matrix.rows);
  for (int32_t column = 0; column < matrix.columns; ++column) {
    matrix.ForColumn(column, [&](int32_t row, double value) { sums[row].Add(value * vector[column]); });
  }
  return sums;
}

}  // namespace cleave

#include "core/linalg/ldl/schur_complement.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/linalg/ldl/dense_kernels.h"
#include "core/linalg/ldl/flush_subnormals.h"

namespace cleave::ldl {
namespace {

// S is shared among threads in strips of this many columns.
constexpr int32_t kStripWidth = 64;

size_t PackedStart(size_t column) { return column * (column + 1) / 2; }

void SubtractSparseColumns(const Factors& factors, double* packed, const StopSignal& stop) {
  const FlushSubnormals flush;
  const Structure& structure = factors.structure;
  const int32_t eliminated = structure.Eliminated();
  const int32_t* rows = structure.rows.data();
  const double* values = factors.values.get();
  for (int32_t k = 0; k < structure.SparseColumns(); ++k) {
    const size_t end = structure.starts[k + 1];
    size_t first = end;
    while (first > structure.starts[k] && rows[first - 1] >= eliminated) --first;
    if (k % 1024 == 1023 || end - first > 100) stop.ThrowIfRaised();
    for (size_t j = first; j < end; ++j) {
      double* column = packed + PackedStart(rows[j] - eliminated);
      const double scaled = values[j] * values[structure.SparsePivots() + k];
      for (size_t i = first; i <= j; ++i) column[rows[i] - eliminated] -= values[i] * scaled;
    }
  }
}

// For the strip that starts at the matrix's index `strip`.
void SubtractPanel(const Factors& factors, const Panel& panel, int32_t strip, double* packed, const StopSignal& stop) {
  const int32_t eliminated = factors.structure.Eliminated();
  const std::span rows = factors.structure.Rows(panel);
  const auto rows_before = [&](int32_t index) {
    return static_cast<int32_t>(std::ranges::partition_point(rows, [=](int32_t row) { return row < index; }) -
                                rows.begin());
  };
  const int32_t first = rows_before(strip);
  const int32_t end = rows_before(strip + kStripWidth);
  const int32_t count = end - first;
  if (count == 0) return;
  stop.ThrowIfRaised();

  const double* values = factors.values.get() + panel.values;
  const auto stride = static_cast<size_t>(panel.height);
  double* scaled = Scratch(static_cast<size_t>(count) * (panel.width + kTileRows));
  double* product = scaled + static_cast<size_t>(count) * panel.width;
  ScaleByPivots({values + first, count, panel.width, stride}, values, scaled);
  for (int32_t top = rows_before(eliminated); top < end; top += kTileRows) {
    const int32_t height = std::min(kTileRows, end - top);
    SubtractProduct({values + top, height, panel.width, stride}, scaled, count, 0, product, height);
    for (int32_t j = 0; j < count; ++j) {
      double* column = packed + PackedStart(rows[first + j] - eliminated);
      const int32_t above = std::min(height, first + j + 1 - top);
      for (int32_t i = 0; i < above; ++i) column[rows[top + i] - eliminated] += product[j * height + i];
    }
  }
}

}  // namespace

Vector SchurComplement(const Factors& factors, const StopSignal& stop) {
  const Structure& structure = factors.structure;
  const int32_t border = structure.size - structure.Eliminated();
  Vector packed(PackedStart(border));
  const double* value = factors.values.get() + structure.BorderValues();
  for (const auto [row, column] : structure.border_entries) packed[PackedStart(column) + row] = *value++;
  SubtractSparseColumns(factors, packed.data(), stop);
  if (structure.panels.empty()) return packed;
  ParallelFor((border + kStripWidth - 1) / kStripWidth, [&](int64_t k) {
    const FlushSubnormals flush;
    const int32_t strip = structure.Eliminated() + static_cast<int32_t>(k) * kStripWidth;
    for (const Panel& panel : structure.panels) SubtractPanel(factors, panel, strip, packed.data(), stop);
  });
  return packed;
}

}  // namespace cleave::ldl

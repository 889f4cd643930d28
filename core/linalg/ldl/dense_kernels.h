// The dense arithmetic on panels. Matrices are stored by columns, `stride` apart.
#pragma once

#include <cstddef>
#include <cstdint>

namespace cleave::ldl {

// Panels are updated and eliminated this many rows at a time. The cuts never depend on the number of threads.
inline constexpr int32_t kTileRows = 512;

// Some consecutive rows of a finished panel.
struct PanelRows {
  const double* values = nullptr;
  int32_t count = 0;
  int32_t width = 0;
  size_t stride = 0;
};

// Sets `scaled` to `rows` times the diagonal of the panel that starts at `panel`, with a stride of rows.count.
void ScaleByPivots(const PanelRows& rows, const double* panel, double* scaled);

// Adds the sizes of the terms of each diagonal entry of rows · scaledᵀ to `magnitudes`.
void AddMagnitudes(const PanelRows& rows, const double* scaled, double* magnitudes);

// result = keep · result − rows · scaledᵀ, where `scaled` has `count` rows and `keep` is 0 or 1.
void SubtractProduct(const PanelRows& rows, const double* scaled, int32_t count, double keep, double* result,
                     size_t stride);

// Within one panel, subtracts the updates of the columns [first, target) from the rows [top, bottom) of column
// `target`, and multiplies those by `scale`.
void FinishColumn(double* panel, size_t stride, int32_t top, int32_t bottom, int32_t first, int32_t target,
                  double scale);

// Likewise subtracts the updates of the columns [first, middle) from the columns [middle, end).
void UpdateColumns(double* panel, size_t stride, int32_t top, int32_t bottom, int32_t first, int32_t middle,
                   int32_t end);

// Scratch space of this thread, which the next call may move. It must not be held across a parallel loop.
double* Scratch(size_t size);

}  // namespace cleave::ldl

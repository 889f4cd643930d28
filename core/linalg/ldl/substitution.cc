#include "core/linalg/ldl/substitution.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <ranges>

#include "core/base/vectorize.h"
#include "core/linalg/ldl/dense_kernels.h"
#include "core/linalg/ldl/flush_subnormals.h"

namespace cleave::ldl {
namespace {

// Panels are swept this many columns at a time, which share each load and store of the vector.
constexpr int32_t kSweep = 4;

// Partial sums in fixed lanes, so that a dot product is vectorised and yet has one order of summation.
using Lanes = double __attribute__((vector_size(32)));
constexpr int32_t kLanes = sizeof(Lanes) / sizeof(double);

// The processor cannot foresee the many short streams of a sweep, so the values that come this much later are asked
// for.
constexpr ptrdiff_t kLookAhead = 1024;

// The two sweeps take the columns [first, first + Width) of a panel, and the vector gathered by the panel's rows.
template <int32_t Width>
[[gnu::always_inline]] inline void SweepForward(const double* __restrict panel, size_t height, size_t first,
                                                double* __restrict local) {
  const double* columns = panel + first * height;
  std::array<double, Width> solved;
  for (int32_t k = 0; k < Width; ++k) {
    solved[k] = local[first + k];
    for (int32_t j = 0; j < k; ++j) solved[k] -= columns[j * height + first + k] * solved[j];
    local[first + k] = solved[k];
  }
  size_t i = first + Width;
  for (; i + kLanes <= height; i += kLanes) {
    for (int32_t k = 0; k < Width; k += 2) __builtin_prefetch(columns + kLookAhead + Width * i + k * kLanes);
    Lanes unknown;
    std::memcpy(&unknown, local + i, sizeof unknown);
    for (int32_t k = 0; k < Width; ++k) {
      Lanes entries;
      std::memcpy(&entries, columns + k * height + i, sizeof entries);
      unknown -= entries * solved[k];
    }
    std::memcpy(local + i, &unknown, sizeof unknown);
  }
  for (; i < height; ++i) {
    for (int32_t k = 0; k < Width; ++k) local[i] -= columns[k * height + i] * solved[k];
  }
}

template <int32_t Width>
[[gnu::always_inline]] inline void SweepBackward(const double* __restrict panel, size_t height, size_t first,
                                                 const double* reciprocals, double* __restrict local) {
  const double* columns = panel + first * height;
  std::array<Lanes, Width> lanes{};
  // From the bottom up, since the top entries are the last to have been solved.
  size_t end = height;
  for (; end >= first + Width + kLanes; end -= kLanes) {
    for (int32_t k = 0; k < Width; k += 2) __builtin_prefetch(columns - kLookAhead + Width * end - k * kLanes);
    Lanes known;
    std::memcpy(&known, local + end - kLanes, sizeof known);
    for (int32_t k = 0; k < Width; ++k) {
      Lanes entries;
      std::memcpy(&entries, columns + k * height + end - kLanes, sizeof entries);
      lanes[k] += entries * known;
    }
  }
  std::array<double, Width> solved;
  for (int32_t k = 0; k < Width; ++k) {
    solved[k] = local[first + k] * reciprocals[first + k] - ((lanes[k][0] + lanes[k][2]) + (lanes[k][1] + lanes[k][3]));
  }
  while (end-- > first + Width) {
    for (int32_t k = 0; k < Width; ++k) solved[k] -= columns[k * height + end] * local[end];
  }
  for (int32_t k = Width - 1; k >= 0; --k) {
    for (int32_t j = Width - 1; j > k; --j) solved[k] -= columns[k * height + first + j] * solved[j];
    local[first + k] = solved[k];
  }
}

CLEAVE_VECTORIZED void ForwardPanels(const Factors& factors, double* __restrict vector, double* __restrict local) {
  for (const Panel& panel : factors.structure.panels) {
    const int32_t* rows = factors.structure.rows.data() + panel.rows;
    const double* values = factors.values.get() + panel.values;
    for (int32_t i = 0; i < panel.height; ++i) local[i] = vector[rows[i]];
    int32_t k = 0;
    for (; k + kSweep <= panel.width; k += kSweep) SweepForward<kSweep>(values, panel.height, k, local);
    if (panel.width & 2) SweepForward<2>(values, panel.height, k, local);
    if (panel.width & 1) SweepForward<1>(values, panel.height, panel.width - 1, local);
    for (int32_t i = 0; i < panel.height; ++i) vector[rows[i]] = local[i];
  }
}

CLEAVE_VECTORIZED void BackwardPanels(const Factors& factors, double* __restrict vector, double* __restrict local) {
  for (const Panel& panel : std::views::reverse(factors.structure.panels)) {
    const int32_t* rows = factors.structure.rows.data() + panel.rows;
    const double* values = factors.values.get() + panel.values;
    const double* reciprocals = factors.reciprocals.data() + panel.first_column;
    for (int32_t i = 0; i < panel.height; ++i) local[i] = vector[rows[i]];
    int32_t k = panel.width;
    if (panel.width & 1) SweepBackward<1>(values, panel.height, k -= 1, reciprocals, local);
    if (panel.width & 2) SweepBackward<2>(values, panel.height, k -= 2, reciprocals, local);
    while (k > 0) SweepBackward<kSweep>(values, panel.height, k -= kSweep, reciprocals, local);
    for (int32_t i = 0; i < panel.width; ++i) vector[rows[i]] = local[i];
  }
}

}  // namespace

void SubstituteForward(const Factors& factors, double* vector) {
  const FlushSubnormals flush;
  const Structure& structure = factors.structure;
  const int32_t* rows = structure.rows.data();
  const double* values = factors.values.get();
  size_t at = 0;
  for (int32_t k = 0; k < structure.SparseColumns(); ++k) {
    const double solved = vector[structure.order[k]];
    for (const size_t end = structure.starts[k + 1]; at < end; ++at) vector[rows[at]] -= values[at] * solved;
  }
  if (!structure.panels.empty()) ForwardPanels(factors, vector, Scratch(structure.greatest_height));
}

void SubstituteBackward(const Factors& factors, double* vector) {
  const FlushSubnormals flush;
  const Structure& structure = factors.structure;
  if (!structure.panels.empty()) BackwardPanels(factors, vector, Scratch(structure.greatest_height));
  const int32_t* rows = structure.rows.data();
  const double* values = factors.values.get();
  size_t at = structure.starts.back();
  for (int32_t k = structure.SparseColumns() - 1; k >= 0; --k) {
    double solved = vector[structure.order[k]] * factors.reciprocals[k];
    for (const size_t first = structure.starts[k]; at > first; --at) solved -= values[at - 1] * vector[rows[at - 1]];
    vector[structure.order[k]] = solved;
  }
}

}  // namespace cleave::ldl

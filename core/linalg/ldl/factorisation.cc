#include "core/linalg/ldl/factorisation.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <utility>

#include "core/base/parallel.h"
#include "core/linalg/ldl/dense_kernels.h"
#include "core/linalg/ldl/flush_subnormals.h"
#include "core/linalg/ldl/pivot.h"
#include "core/linalg/ldl/schedule.h"

namespace cleave::ldl {
namespace {

static_assert(kMaxPanelWidth <= kTileRows, "a panel's pivots must lie in its first tile");

// The most sparse columns, or updates from them, between two looks at the stop signal.
constexpr uint32_t kStopInterval = 2048;

class Factorisation {
 public:
  Factorisation(Factors& factors, int32_t positive, std::span<const double> least_pivots, const StopSignal& stop)
      : structure_(factors.structure),
        values_(factors.values.get()),
        reciprocals_(factors.reciprocals.data()),
        positive_(positive),
        least_pivots_(least_pivots),
        stop_(stop),
        cursors_(structure_.starts) {}

  int64_t Run(std::span<const double> entries) {
    Load(entries);
    FactorSparseColumns();
    const Schedule schedule = Schedule::Of(structure_.panels, TeamSize());
    ParallelFor(std::ssize(schedule.subtrees), [&](int64_t k) { FactorPanels(schedule.subtrees[k]); });
    FactorPanels(schedule.rest);
    return finite_ ? replaced_.load() : -1;
  }

 private:
  // A panel that is being factored.
  struct Target {
    const Panel& panel;
    double* values;
    // For each index of the matrix that is a row of the panel, which row.
    const int32_t* offsets;
    // For each of its pivots, the sizes of the terms so far.
    std::array<double, kMaxPanelWidth> magnitudes;

    double* Column(int32_t k) const { return values + static_cast<size_t>(k) * panel.height; }
  };

  void Load(std::span<const double> entries) {
    constexpr size_t kChunk = size_t{1} << 22;
    for (size_t start = 0; start < structure_.value_count; start += kChunk) {
      stop_.ThrowIfRaised();
      std::fill_n(values_ + start, std::min(kChunk, structure_.value_count - start), 0.0);
    }
    for (size_t k = 0; k < entries.size(); ++k) values_[structure_.places[k]] = entries[k];
  }

  // Makes a column's pivot safe, and returns its reciprocal.
  double Settle(int32_t column, double& pivot, double magnitude) {
    const int32_t index = structure_.order[column];
    const double safe = SafePivot(pivot, index < positive_ ? 1 : -1, least_pivots_[index], magnitude);
    if (safe != pivot) ++replaced_;
    if (!std::isfinite(safe)) finite_ = false;
    pivot = safe;
    return reciprocals_[column] = 1 / safe;
  }

  // Subtracts the sparse columns' updates from `pivot` and, for each row below it, from entry(row). Returns the
  // magnitude of the pivot's terms.
  double ApplySparseUpdates(int32_t column, double& pivot, auto entry) {
    const int32_t* rows = structure_.rows.data();
    const double* values = values_;
    const double* pivots = values + structure_.SparsePivots();
    const uint32_t first = structure_.update_starts[column];
    const uint32_t last = structure_.update_starts[column + 1];
    if (column % kStopInterval == kStopInterval - 1 || first / kStopInterval != last / kStopInterval) {
      stop_.ThrowIfRaised();
    }
    double sum = pivot;
    double magnitude = std::abs(sum);
    for (uint32_t update = first; update < last; ++update) {
      const int32_t source = structure_.updates[update];
      const uint32_t own = cursors_[source]++;
      const double scaled = values[own] * pivots[source];
      sum -= values[own] * scaled;
      magnitude += std::abs(values[own] * scaled);
      for (size_t at = own + 1, end = structure_.starts[source + 1]; at < end; ++at) {
        entry(rows[at]) -= values[at] * scaled;
      }
    }
    pivot = sum;
    return magnitude;
  }

  void FactorSparseColumns() {
    const FlushSubnormals flush;
    Vector work(structure_.size);
    double* sums = work.data();
    double* pivots = values_ + structure_.SparsePivots();
    for (int32_t column = 0; column < structure_.SparseColumns(); ++column) {
      const double magnitude =
          ApplySparseUpdates(column, pivots[column], [sums](int32_t row) -> double& { return sums[row]; });
      const double reciprocal = Settle(column, pivots[column], magnitude);
      for (size_t at = structure_.starts[column]; at < structure_.starts[column + 1]; ++at) {
        values_[at] = (values_[at] + std::exchange(sums[structure_.rows[at]], 0)) * reciprocal;
      }
    }
  }

  void FactorPanels(std::span<const int32_t> panels) {
    if (panels.empty()) return;
    const FlushSubnormals flush;
    const auto offsets = std::make_unique_for_overwrite<int32_t[]>(structure_.size);
    for (const int32_t k : panels) FactorPanel(structure_.panels[k], offsets.get());
  }

  void FactorPanel(const Panel& panel, int32_t* offsets) {
    stop_.ThrowIfRaised();
    const std::span rows = structure_.Rows(panel);
    for (int32_t k = 0; k < panel.height; ++k) offsets[rows[k]] = k;
    Target target{panel, values_ + panel.values, offsets, {}};
    for (int32_t k = 0; k < panel.width; ++k) {
      double* column = target.Column(k);
      target.magnitudes[k] = ApplySparseUpdates(panel.first_column + k, column[k],
                                                [=](int32_t row) -> double& { return column[offsets[row]]; });
    }
    const auto update = [&](int32_t top, int32_t bottom) {
      for (uint32_t k = panel.first_update; k < panel.end_update; ++k) {
        ApplyPanelUpdate(target, structure_.panel_updates[k], top, bottom);
      }
      if (top == 0) Eliminate(target, top, bottom, 0, panel.width);
    };
    if (panel.height <= kTileRows) return update(0, panel.height);
    ForTiles(0, panel.height, update);
    ForTiles(kTileRows, panel.height,
             [&](int32_t top, int32_t bottom) { Eliminate(target, top, bottom, 0, panel.width); });
  }

  static void ForTiles(int32_t first, int32_t end, auto visit) {
    ParallelFor((end - first + kTileRows - 1) / kTileRows, [&](int64_t tile) {
      const FlushSubnormals flush;
      const int32_t top = first + static_cast<int32_t>(tile) * kTileRows;
      visit(top, std::min(top + kTileRows, end));
    });
  }

  // Applies the part of an update that falls in the target's rows [top, bottom).
  void ApplyPanelUpdate(Target& target, const PanelUpdate& update, int32_t top, int32_t bottom) const {
    const Panel& source = structure_.panels[update.source];
    const std::span rows = structure_.Rows(source).subspan(update.first);
    const auto offset = [&](int32_t row) { return target.offsets[row]; };
    const auto rows_above = [&](int32_t limit) {
      return static_cast<int32_t>(std::ranges::lower_bound(rows, limit, {}, offset) - rows.begin());
    };
    const int32_t first = top == 0 ? 0 : rows_above(top);
    const int32_t count =
        (bottom == target.panel.height ? static_cast<int32_t>(rows.size()) : rows_above(bottom)) - first;
    if (count == 0) return;
    if (count * update.count * source.width > 1'000'000) stop_.ThrowIfRaised();

    const double* values = values_ + source.values;
    const auto stride = static_cast<size_t>(source.height);
    const PanelRows shared{values + update.first, update.count, source.width, stride};
    const PanelRows tile{shared.values + first, count, source.width, stride};
    double* scaled = Scratch(static_cast<size_t>(update.count) * (source.width + count + 1));
    double* magnitudes = scaled + static_cast<size_t>(update.count) * source.width;
    double* product = magnitudes + update.count;
    ScaleByPivots(shared, values, scaled);
    if (top == 0) {
      std::fill_n(magnitudes, update.count, 0.0);
      AddMagnitudes(shared, scaled, magnitudes);
      for (int32_t k = 0; k < update.count; ++k) target.magnitudes[offset(rows[k])] += magnitudes[k];
    }

    const auto unbroken = [&](int32_t start, int32_t length) {
      return offset(rows[start + length - 1]) - offset(rows[start]) == length - 1;
    };
    if (unbroken(0, update.count) && unbroken(first, count)) {
      double* corner = target.Column(offset(rows[0])) + offset(rows[first]);
      return SubtractProduct(tile, scaled, update.count, 1, corner, target.panel.height);
    }
    SubtractProduct(tile, scaled, update.count, 0, product, count);
    std::array<int32_t, kTileRows> places;
    for (int32_t i = 0; i < count; ++i) places[i] = offset(rows[first + i]);
    for (int32_t k = 0; k < update.count; ++k, product += count) {
      double* column = target.Column(offset(rows[k]));
#pragma GCC unroll 4
      for (int32_t i = top == 0 ? k : 0; i < count; ++i) column[places[i]] += product[i];
    }
  }

  // Eliminates the columns [first, end) of a tile, halving them so that most of the work is matrix products. The
  // first tile finds the pivots and DLᵀ, which the others read.
  void Eliminate(Target& target, int32_t top, int32_t bottom, int32_t first, int32_t end) {
    constexpr int32_t kBlock = 8;
    const auto stride = static_cast<size_t>(target.panel.height);
    if (end - first > kBlock) {
      const int32_t middle = first + (end - first + kBlock) / (2 * kBlock) * kBlock;
      Eliminate(target, top, bottom, first, middle);
      UpdateColumns(target.values, stride, std::max(top, middle), bottom, first, middle, end);
      return Eliminate(target, top, bottom, middle, end);
    }
    for (int32_t k = first; k < end; ++k) {
      if (top == 0) FindPivot(target, first, k);
      FinishColumn(target.values, stride, std::max(top, k + 1), bottom, first, k,
                   reciprocals_[target.panel.first_column + k]);
      if (top > 0) continue;
      const double* column = target.Column(k);
      for (int32_t i = k + 1; i < target.panel.width; ++i) {
        const double scaled = target.Column(i)[k] = column[i] * column[k];
        target.magnitudes[i] += std::abs(column[i] * scaled);
      }
    }
  }

  // For a column that lacks only the updates of the panel's columns from `first` on.
  void FindPivot(Target& target, int32_t first, int32_t k) {
    double* column = target.Column(k);
    double pivot = column[k];
    for (int32_t source = first; source < k; ++source) pivot -= target.Column(source)[k] * column[source];
    Settle(target.panel.first_column + k, pivot, target.magnitudes[k]);
    column[k] = pivot;
  }

  const Structure& structure_;
  double* values_;
  double* reciprocals_;
  int32_t positive_;
  std::span<const double> least_pivots_;
  const StopSignal& stop_;
  // Each sparse column's entry in the next column that it updates. Those lie on one path, so they never run at once.
  std::vector<uint32_t> cursors_;
  std::atomic<int64_t> replaced_ = 0;
  std::atomic<bool> finite_ = true;
};

}  // namespace

Factors::Factors(Structure pattern)
    : structure(std::move(pattern)),
      values(std::make_unique_for_overwrite<double[]>(structure.value_count)),
      reciprocals(structure.Eliminated()) {}

int64_t Factorise(Factors& factors, std::span<const double> entries, int32_t positive,
                  std::span<const double> least_pivots, const StopSignal& stop) {
  return Factorisation(factors, positive, least_pivots, stop).Run(entries);
}

}  // namespace cleave::ldl

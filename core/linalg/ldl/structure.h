#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/stop.h"
#include "core/linalg/ldl/layout.h"

namespace cleave::ldl {

// A dense block of L, stored by columns. Its first rows are its own columns. That square holds the pivots on its
// diagonal and, above it, the matching part of DLᵀ.
struct Panel {
  int32_t first_column = 0;
  int32_t width = 0;
  int32_t height = 0;
  // The number of panels, for a root.
  int32_t parent = 0;
  // Where its rows and its values start.
  uint32_t rows = 0;
  uint32_t values = 0;
  // Its range in Structure::panel_updates.
  uint32_t first_update = 0;
  uint32_t end_update = 0;
};

// Says that `count` rows of the panel `source`, from its row number `first` on, are columns of the panel to update.
struct PanelUpdate {
  int32_t source = 0;
  int32_t first = 0;
  int32_t count = 0;
};

// An entry of the matrix whose row and column both lie in the border, counted from the border's start.
struct BorderEntry {
  int32_t row = 0;
  int32_t column = 0;
};

// Everything about the factor that the pattern fixes, so that a factorisation does only arithmetic.
//
// One array holds the values: the sparse columns' entries, their pivots, the panels, and the border's own entries.
// Rows are listed in the order of elimination but named by their index in the matrix, so a solve permutes nothing.
struct Structure {
  int32_t size = 0;
  // The index of the matrix that each column eliminates.
  Indices order;
  // Of the sparse columns, in both `rows` and the values.
  std::vector<uint32_t> starts;
  Indices rows;
  std::vector<Panel> panels;
  int32_t greatest_height = 0;

  // For each column, the sparse columns with an entry in its row.
  std::vector<uint32_t> update_starts;
  Indices updates;
  std::vector<PanelUpdate> panel_updates;

  std::vector<BorderEntry> border_entries;
  // The place among the values of each entry of the matrix.
  std::vector<uint32_t> places;
  size_t value_count = 0;

  // Takes the pattern of the upper triangle. Throws SystemError if the values cannot be addressed with 32 bits.
  static Structure Of(const Layout& layout, std::span<const int32_t> upper_starts, std::span<const int32_t> upper_rows,
                      const StopSignal& stop);
  // The memory that a structure and its values will need.
  static double Bytes(const Layout& layout, const SparseMatrix& upper);

  int32_t Eliminated() const { return static_cast<int32_t>(order.size()); }
  int32_t SparseColumns() const { return static_cast<int32_t>(starts.size()) - 1; }
  // Where the sparse columns' pivots and the border's entries start among the values.
  size_t SparsePivots() const { return starts.back(); }
  size_t BorderValues() const { return value_count - border_entries.size(); }
  std::span<const int32_t> Rows(const Panel& panel) const { return std::span(rows).subspan(panel.rows, panel.height); }
};

}  // namespace cleave::ldl

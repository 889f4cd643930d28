#pragma once

#include <cstdint>

#include "core/linalg/ldl/elimination_tree.h"

namespace cleave::ldl {

inline constexpr int32_t kMaxPanelWidth = 128;

// Divides L between two kinds of storage. The bottom of the elimination tree, where columns are short and unlike each
// other, is kept as sparse columns, which come first. The top is cut into panels (supernodes): runs of columns that
// share the rows of their last one, at the price of some stored zeros, and so are dense matrices. Either may be empty.
struct Layout {
  EliminationTree tree;
  // Where each panel starts, and at the end the tree's size. The panels are in postorder.
  Indices panel_starts;

  // Takes the division with the least predicted time.
  static Layout Of(EliminationTree tree);

  int32_t SparseColumns() const { return panel_starts.front(); }
  int32_t Panels() const { return static_cast<int32_t>(panel_starts.size()) - 1; }
  int32_t Width(int32_t panel) const { return panel_starts[panel + 1] - panel_starts[panel]; }
  int32_t Height(int32_t panel) const { return Width(panel) + tree.counts[panel_starts[panel + 1] - 1]; }
};

}  // namespace cleave::ldl

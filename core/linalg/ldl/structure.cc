#include "core/linalg/ldl/structure.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "core/base/error.h"

namespace cleave::ldl {
namespace {

struct Totals {
  int64_t sparse_entries = 0;
  int64_t panel_rows = 0;
  int64_t panel_values = 0;
};

Totals Count(const Layout& layout) {
  Totals totals;
  for (int32_t k = 0; k < layout.SparseColumns(); ++k) totals.sparse_entries += layout.tree.counts[k];
  for (int32_t panel = 0; panel < layout.Panels(); ++panel) {
    totals.panel_rows += layout.Height(panel);
    totals.panel_values += int64_t{layout.Height(panel)} * layout.Width(panel);
  }
  return totals;
}

// The matrix's entries by rows of the lower triangle, in the order of elimination.
struct LowerRows {
  struct Entry {
    int32_t column = 0;
    // Its place in the upper triangle as given.
    int32_t source = 0;
  };
  Indices starts;
  std::vector<Entry> entries;

  LowerRows(std::span<const int32_t> order, std::span<const int32_t> upper_starts, std::span<const int32_t> upper_rows)
      : starts(upper_starts.size() + 1), entries(upper_rows.size()) {
    const auto size = static_cast<int32_t>(upper_starts.size()) - 1;
    Indices columns = Inverse(order);
    for (auto k = static_cast<int32_t>(order.size()); k < size; ++k) columns.push_back(k);
    const auto for_entries = [&](auto visit) {
      for (int32_t k = 0; k < size; ++k) {
        for (int32_t at = upper_starts[k]; at < upper_starts[k + 1]; ++at) {
          const int32_t other = columns[upper_rows[at]];
          visit(std::max(columns[k], other), Entry{std::min(columns[k], other), at});
        }
      }
    };
    for_entries([&](int32_t row, Entry) { ++starts[row + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for_entries([&](int32_t row, Entry entry) { entries[starts[row + 1]++] = entry; });
  }

  std::span<const Entry> Of(int32_t row) const {
    return {entries.data() + starts[row], entries.data() + starts[row + 1]};
  }
};

// Fills a Structure one row of L at a time. A row's entries lie on the paths up the tree from the matrix's entries in
// that row. The paths run over nodes, which are the sparse columns and then the panels, so a panel costs one step.
class Builder {
 public:
  Builder(const Layout& layout, Structure& structure)
      : structure_(structure),
        sparse_(layout.SparseColumns()),
        node_of_(layout.tree.Size() + 1),
        nodes_(sparse_ + layout.Panels()) {
    std::iota(node_of_.begin(), node_of_.begin() + sparse_, 0);
    for (int32_t k = 0; k < layout.Panels(); ++k) {
      std::fill_n(node_of_.begin() + layout.panel_starts[k], layout.Width(k), sparse_ + k);
    }
    node_of_.back() = static_cast<int32_t>(nodes_.size());

    uint32_t rows = 0;
    structure.starts.resize(sparse_ + 1);
    for (int32_t k = 0; k < sparse_; ++k) {
      nodes_[k] = {.parent = node_of_[layout.tree.parents[k]], .end = rows};
      structure.starts[k + 1] = rows += layout.tree.counts[k];
    }
    uint32_t values = rows + sparse_;
    for (int32_t k = 0; k < layout.Panels(); ++k) {
      const int32_t parent = node_of_[layout.tree.parents[layout.panel_starts[k + 1] - 1]];
      nodes_[sparse_ + k] = {.parent = parent, .end = rows};
      structure.panels.push_back(
          {layout.panel_starts[k], layout.Width(k), layout.Height(k), parent - sparse_, rows, values});
      structure.greatest_height = std::max(structure.greatest_height, layout.Height(k));
      rows += layout.Height(k);
      values += static_cast<uint32_t>(layout.Height(k)) * layout.Width(k);
    }
    structure.rows.resize(rows);
    structure.value_count = values;
    structure.update_starts.resize(node_of_.size());
    latest_updates_.resize(layout.Panels(), -1);
  }

  void AddRow(int32_t row, std::span<const LowerRows::Entry> entries) {
    const int32_t eliminated = structure_.Eliminated();
    const bool in_border = row >= eliminated;
    const int32_t index = in_border ? row : structure_.order[row];
    const int32_t own = node_of_[std::min(row, eliminated)];
    Panel* panel = !in_border && own >= sparse_ ? &structure_.panels[own - sparse_] : nullptr;
    if (panel) {
      if (row == panel->first_column) panel->first_update = structure_.panel_updates.size();
      structure_.rows[nodes_[own].end++] = index;
    }
    for (const auto [column, source] : entries) {
      for (int32_t k = node_of_[std::min(column, eliminated)]; k < own && nodes_[k].last_row != row;
           k = nodes_[k].parent) {
        if (k < sparse_ && !in_border) ++structure_.update_starts[row + 1];
        if (k >= sparse_ && panel) AddPanelUpdate(k - sparse_, *panel);
        nodes_[k].last_row = row;
        structure_.rows[nodes_[k].end++] = index;
      }
      structure_.places[source] = Place(row, column);
    }
    if (panel) panel->end_update = structure_.panel_updates.size();
  }

 private:
  struct Node {
    int32_t parent = 0;
    // Where its next row goes.
    uint32_t end = 0;
    int32_t last_row = -1;
  };

  void AddPanelUpdate(int32_t source, const Panel& target) {
    int64_t& latest = latest_updates_[source];
    if (latest < target.first_update) {
      latest = std::ssize(structure_.panel_updates);
      const uint32_t first = nodes_[sparse_ + source].end - structure_.panels[source].rows;
      structure_.panel_updates.push_back({source, static_cast<int32_t>(first), 0});
    }
    ++structure_.panel_updates[latest].count;
  }

  // For an entry in the row just added to its column's node.
  uint32_t Place(int32_t row, int32_t column) {
    const int32_t eliminated = structure_.Eliminated();
    if (column < sparse_) return column == row ? structure_.SparsePivots() + column : nodes_[column].end - 1;
    if (column >= eliminated) {
      structure_.border_entries.push_back({column - eliminated, row - eliminated});
      return structure_.value_count++;
    }
    const Panel& panel = structure_.panels[node_of_[column] - sparse_];
    const uint32_t offset = nodes_[node_of_[column]].end - 1 - panel.rows;
    return panel.values + static_cast<uint32_t>(column - panel.first_column) * panel.height + offset;
  }

  Structure& structure_;
  int32_t sparse_;
  Indices node_of_;
  std::vector<Node> nodes_;
  // For each panel, the last of the updates that it is the source of.
  std::vector<int64_t> latest_updates_;
};

// Transposes the sparse columns, given the length of each row. Updates then read their sources in the order of memory.
void ListUpdates(Structure& structure) {
  std::partial_sum(structure.update_starts.begin(), structure.update_starts.end(), structure.update_starts.begin());
  structure.updates.resize(structure.update_starts.back());
  std::vector<uint32_t> ends(structure.Eliminated());
  for (int32_t k = 0; k < structure.Eliminated(); ++k) ends[structure.order[k]] = structure.update_starts[k];
  for (int32_t k = 0; k < structure.SparseColumns(); ++k) {
    for (uint32_t at = structure.starts[k]; at < structure.starts[k + 1]; ++at) {
      if (structure.rows[at] < structure.Eliminated()) structure.updates[ends[structure.rows[at]]++] = k;
    }
  }
}

}  // namespace

Structure Structure::Of(const Layout& layout, std::span<const int32_t> upper_starts,
                        std::span<const int32_t> upper_rows, const StopSignal& stop) {
  const Totals totals = Count(layout);
  const int64_t most_values = totals.sparse_entries + totals.panel_values + std::ssize(upper_rows);
  if (most_values > std::numeric_limits<uint32_t>::max()) {
    throw SystemError("a factor with {} entries is too large; the limit is {}", most_values,
                      std::numeric_limits<uint32_t>::max());
  }
  Structure structure{.size = static_cast<int32_t>(upper_starts.size()) - 1, .order = layout.tree.order};
  structure.places.resize(upper_rows.size());
  {
    const LowerRows lower(structure.order, upper_starts, upper_rows);
    Builder builder(layout, structure);
    for (int32_t row = 0; row < structure.size; ++row) {
      if (row % 256 == 0) stop.ThrowIfRaised();
      builder.AddRow(row, lower.Of(row));
    }
  }
  ListUpdates(structure);
  return structure;
}

double Structure::Bytes(const Layout& layout, const SparseMatrix& upper) {
  const Totals totals = Count(layout);
  const int64_t factor = 16 * totals.sparse_entries + 8 * totals.panel_values + 5 * totals.panel_rows;
  return static_cast<double>(factor) + 8.0 * upper.Size() + 48.0 * upper.columns;
}

}  // namespace cleave::ldl

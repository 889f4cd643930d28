#include "core/linalg/ldl/layout.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cleave::ldl {
namespace {

// Times are rough counts of cycles for one factorisation and six solves.
double SparseTime(double count) { return 60 + 28 * count + 0.8 * count * count; }

// `below` counts the rows under the panel's triangle, whose update is scattered once however wide the panel is.
double PanelTime(double width, double below) {
  const double entries = width * (below + width / 2);
  const double products = width * (below * (below + width) + width * width / 3) / 2;
  return 800 + 120 * width + 8 * entries + 0.12 * products + 30 * below + 0.6 * below * below;
}

// A run of columns that could be a panel.
struct Run {
  int32_t first = 0;
  int32_t end = 0;
  double sparse_time = 0;

  int32_t Width() const { return end - first; }
};

// Cuts a tree in postorder into runs, listed from the last column down.
std::vector<Run> Amalgamate(const EliminationTree& tree) {
  std::vector<Run> runs;
  for (int32_t end = tree.Size(); end > 0;) {
    // Columns with the same rows go together at no cost.
    Run run{end - 1, end, SparseTime(tree.counts[end - 1])};
    while (run.first > 0 && run.Width() < kMaxPanelWidth && tree.parents[run.first - 1] == run.first &&
           tree.counts[run.first - 1] == tree.counts[run.first] + 1) {
      run.sparse_time += SparseTime(tree.counts[--run.first]);
    }
    end = run.first;
    if (!runs.empty() && tree.parents[run.end - 1] < runs.back().end) {
      Run& above = runs.back();
      const int32_t width = above.Width() + run.Width();
      const int32_t below = tree.counts[above.end - 1];
      const double alone = std::min(run.sparse_time, PanelTime(run.Width(), tree.counts[run.end - 1]));
      if (width <= kMaxPanelWidth && PanelTime(width, below) < PanelTime(above.Width(), below) + alone) {
        above.first = run.first;
        above.sparse_time += run.sparse_time;
        continue;
      }
    }
    runs.push_back(run);
  }
  return runs;
}

// The runs that become panels, in increasing order. The ancestors of a panel must be panels too, so a run is credited
// with whatever the subtrees under it can gain.
std::vector<Run> ChoosePanels(const EliminationTree& tree, const std::vector<Run>& runs) {
  const auto count = static_cast<int32_t>(runs.size());
  Indices run_of(tree.Size() + 1, count);
  for (int32_t k = 0; k < count; ++k) std::fill_n(run_of.begin() + runs[k].first, runs[k].Width(), k);
  const auto parent = [&](int32_t k) { return run_of[tree.parents[runs[k].end - 1]]; };
  Vector gains(count + 1);
  for (int32_t k = count - 1; k >= 0; --k) {
    gains[k] += runs[k].sparse_time - PanelTime(runs[k].Width(), tree.counts[runs[k].end - 1]);
    gains[parent(k)] += std::max(gains[k], 0.0);
  }
  std::vector<Run> panels;
  for (int32_t k = 0; k < count; ++k) {
    if (gains[parent(k)] <= 0) gains[k] = 0;
    if (gains[k] > 0) panels.push_back(runs[k]);
  }
  std::ranges::reverse(panels);
  return panels;
}

// A stable counting sort, for keys below `limit`.
void SortBy(std::span<int32_t> items, int32_t limit, auto key) {
  Indices starts(limit + 1);
  for (const int32_t item : items) ++starts[key(item) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (const int32_t item : Indices(items.begin(), items.end())) items[starts[key(item)]++] = item;
}

// Sorts sparse columns by their height in the tree and then by length. Successive columns then seldom wait for each
// other's results, and their short loops end where the processor predicts. Sorting only within windows of the
// postorder keeps most of its locality.
void SortForPipelining(const EliminationTree& tree, std::span<int32_t> columns) {
  constexpr size_t kWindow = 8192;
  constexpr int32_t kLengths = 32;
  Indices heights(tree.Size() + 1);
  for (size_t start = 0; start < columns.size(); start += kWindow) {
    const std::span window = columns.subspan(start, std::min(kWindow, columns.size() - start));
    for (const int32_t k : window) heights[k] = 0;
    for (const int32_t k : window) heights[tree.parents[k]] = std::max(heights[tree.parents[k]], heights[k] + 1);
    SortBy(window, kLengths, [&](int32_t k) { return std::min(tree.counts[k], kLengths - 1); });
    SortBy(window, static_cast<int32_t>(window.size()), [&](int32_t k) { return heights[k]; });
  }
}

}  // namespace

Layout Layout::Of(EliminationTree tree) {
  tree.Postorder();
  const std::vector<Run> panels = ChoosePanels(tree, Amalgamate(tree));
  Indices columns;
  columns.reserve(tree.Size());
  const auto append = [&](int32_t first, int32_t end) {
    for (int32_t k = first; k < end; ++k) columns.push_back(k);
  };
  int32_t next = 0;
  for (const Run& panel : panels) append(std::exchange(next, panel.end), panel.first);
  append(next, tree.Size());
  SortForPipelining(tree, columns);

  Indices panel_starts = {static_cast<int32_t>(columns.size())};
  for (const Run& panel : panels) {
    append(panel.first, panel.end);
    panel_starts.push_back(static_cast<int32_t>(columns.size()));
  }
  tree.Move(Inverse(columns));
  return {std::move(tree), std::move(panel_starts)};
}

}  // namespace cleave::ldl

#include "core/split/block_graph.h"

#include <algorithm>
#include <numeric>

namespace cleave {

BlockGraph::BlockGraph(const QuadraticProgram& program)
    : columns_(program.Columns()), starts_(static_cast<size_t>(columns_) + program.Rows() + 1) {
  const auto for_each_arc = [&](auto visit) {
    for (int32_t column = 0; column < columns_; ++column) {
      program.hessian.ForColumn(column, [&](int32_t other, double) {
        if (other != column) visit(column, other);
      });
      program.matrix.ForColumn(column, [&](int32_t row, double) {
        visit(column, columns_ + row);
        visit(columns_ + row, column);
      });
    }
  };
  for_each_arc([&](int32_t from, int32_t) { ++starts_[from + 1]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  neighbours_.resize(starts_.back());
  std::vector<int64_t> ends = starts_;
  for_each_arc([&](int32_t from, int32_t to) { neighbours_[ends[from]++] = to; });
}

std::vector<int64_t> Renumber(const BlockGraph& graph, VertexLabels& labels) {
  std::vector<int32_t> numbers(labels.empty() ? 0 : std::ranges::max(labels) + 1, kLink);
  std::vector<int64_t> weights;
  for (int32_t vertex = 0; vertex < graph.Size(); ++vertex) {
    if (labels[vertex] == kLink) continue;
    int32_t& number = numbers[labels[vertex]];
    if (number == kLink) {
      number = static_cast<int32_t>(weights.size());
      weights.push_back(0);
    }
    labels[vertex] = number;
    weights[number] += graph.Weight(vertex);
  }
  return weights;
}

void LinkStrandedRows(const BlockGraph& graph, VertexLabels& labels) {
  const auto is_link = [&](int32_t column) { return labels[column] == kLink; };
  for (int32_t row = graph.columns(); row < graph.Size(); ++row) {
    if (graph.Degree(row) > 0 && std::ranges::all_of(graph.Neighbours(row), is_link)) labels[row] = kLink;
  }
}

}  // namespace cleave

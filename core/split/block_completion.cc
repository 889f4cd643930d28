#include "core/split/block_completion.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace cleave {
namespace {

constexpr int32_t kUnplaced = -2;
// The most columns that the root takes for want of a block.
constexpr int64_t kFewColumns = 100;

void FollowRows(const BlockGraph& graph, VertexLabels& labels) {
  for (int32_t column = 0; column < graph.columns(); ++column) {
    int32_t block = kUnplaced;
    for (const int32_t row : graph.Neighbours(column)) {
      if (!graph.IsRow(row) || labels[row] == kLink) continue;
      block = block == kUnplaced || block == labels[row] ? labels[row] : kLink;
    }
    labels[column] = block;
  }
}

// Spreads the blocks of the `reached` columns along the Hessian, and returns the weight of all the columns reached.
int64_t FollowHessian(const BlockGraph& graph, std::vector<int32_t> reached, VertexLabels& labels) {
  int64_t weight = 0;
  for (size_t next = 0; next < reached.size(); ++next) {
    const int32_t column = reached[next];
    weight += graph.Weight(column);
    for (const int32_t neighbour : graph.Neighbours(column)) {
      if (labels[neighbour] != kUnplaced) continue;
      labels[neighbour] = labels[column];
      reached.push_back(neighbour);
    }
  }
  return weight;
}

void PlaceRemaining(const BlockGraph& graph, int32_t blocks, VertexLabels& labels) {
  if (blocks == 0 || std::ranges::count(labels, kUnplaced) <= kFewColumns) {
    std::ranges::replace(labels, kUnplaced, kLink);
    return;
  }
  using Load = std::pair<int64_t, int32_t>;
  std::vector<Load> loads;
  for (int32_t block = 0; block < blocks; ++block) loads.emplace_back(0, block);
  for (int32_t vertex = 0; vertex < graph.Size(); ++vertex) {
    if (labels[vertex] >= 0) loads[labels[vertex]].first += graph.Weight(vertex);
  }
  std::priority_queue lightest(std::greater<Load>(), std::move(loads));
  for (int32_t column = 0; column < graph.columns(); ++column) {
    if (labels[column] != kUnplaced) continue;
    const auto [load, block] = lightest.top();
    lightest.pop();
    labels[column] = block;
    lightest.emplace(load + FollowHessian(graph, {column}, labels), block);
  }
}

// A greedy cover of the entries that join blocks, from the column with most of them down.
void LinkAcrossHessian(const BlockGraph& graph, VertexLabels& labels) {
  const auto crossings = [&](int32_t column) {
    return std::ranges::count_if(graph.Neighbours(column), [&](int32_t neighbour) {
      return labels[column] != kLink && labels[neighbour] != kLink && labels[neighbour] != labels[column];
    });
  };
  std::vector<std::pair<int64_t, int32_t>> candidates;
  for (int32_t column = 0; column < graph.columns(); ++column) {
    if (const int64_t count = crossings(column); count > 0) candidates.emplace_back(count, column);
  }
  std::ranges::sort(candidates, std::greater());
  for (const auto& [count, column] : candidates) {
    if (crossings(column) > 0) labels[column] = kLink;
  }
}

}  // namespace

VertexLabels CompleteBlocks(const BlockGraph& graph, const std::vector<int32_t>& row_blocks) {
  VertexLabels labels(graph.columns(), kLink);
  labels.insert(labels.end(), row_blocks.begin(), row_blocks.end());
  const auto blocks = static_cast<int32_t>(Renumber(graph, labels).size());
  FollowRows(graph, labels);
  std::vector<int32_t> placed;
  for (int32_t column = 0; column < graph.columns(); ++column) {
    if (labels[column] >= 0) placed.push_back(column);
  }
  FollowHessian(graph, std::move(placed), labels);
  PlaceRemaining(graph, blocks, labels);
  LinkAcrossHessian(graph, labels);
  LinkStrandedRows(graph, labels);
  return labels;
}

}  // namespace cleave

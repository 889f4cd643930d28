#include "core/split/partition_sweep.h"

#include <algorithm>
#include <numeric>

namespace cleave {
namespace {

class GrowingParts {
 public:
  explicit GrowingParts(const BlockGraph& graph)
      : graph_(graph), parents_(graph.Size(), kLink), seen_by_(graph.Size(), kLink), weights_(graph.Size()) {}

  // Adds the vertex, unless that would join parts into one of more than `heaviest_part`.
  bool Add(int32_t vertex, int64_t heaviest_part) {
    int64_t weight = weights_[vertex] = graph_.Weight(vertex);
    int32_t leader = vertex;
    touched_.clear();
    for (const int32_t neighbour : graph_.Neighbours(vertex)) {
      if (parents_[neighbour] == kLink) continue;
      const int32_t part = Find(neighbour);
      if (seen_by_[part] == vertex) continue;
      seen_by_[part] = vertex;
      touched_.push_back(part);
      weight += weights_[part];
      if (touched_.size() > 1 && weight > heaviest_part) return false;
      if (weights_[part] > weights_[leader]) leader = part;
    }
    for (const int32_t part : touched_) parents_[part] = leader;
    parents_[vertex] = leader;
    weights_[leader] = weight;
    return true;
  }

  VertexLabels Release() && {
    for (int32_t& parent : parents_) {
      if (parent != kLink) parent = Find(parent);
    }
    return std::move(parents_);
  }

 private:
  int32_t Find(int32_t vertex) {
    while (parents_[vertex] != vertex) vertex = parents_[vertex] = parents_[parents_[vertex]];
    return vertex;
  }

  const BlockGraph& graph_;
  // kLink for a vertex that has not been added.
  std::vector<int32_t> parents_;
  // These two are kept for the leader of each part.
  std::vector<int32_t> seen_by_;
  std::vector<int64_t> weights_;
  std::vector<int32_t> touched_;
};

// A counting sort, which keeps the order of ties.
std::vector<int32_t> SweepOrder(const BlockGraph& graph, LinkKind kind) {
  const auto rank = [&](int32_t vertex) {
    const bool may_link = kind == LinkKind::kBoth || graph.IsRow(vertex) == (kind == LinkKind::kRows);
    return may_link ? graph.Degree(vertex) : 0;
  };
  int32_t highest = 0;
  for (int32_t vertex = 0; vertex < graph.Size(); ++vertex) highest = std::max(highest, rank(vertex));
  std::vector<int32_t> places(highest + 2);
  for (int32_t vertex = 0; vertex < graph.Size(); ++vertex) ++places[rank(vertex) + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  std::vector<int32_t> order(graph.Size());
  for (int32_t vertex = 0; vertex < graph.Size(); ++vertex) order[places[rank(vertex)]++] = vertex;
  return order;
}

}  // namespace

std::optional<VertexLabels> SweepParts(const BlockGraph& graph, LinkKind kind, int64_t heaviest_part,
                                       int32_t most_links) {
  GrowingParts parts(graph);
  int32_t links = 0;
  for (const int32_t vertex : SweepOrder(graph, kind)) {
    if (!parts.Add(vertex, heaviest_part) && ++links > most_links) return std::nullopt;
  }
  return std::move(parts).Release();
}

}  // namespace cleave

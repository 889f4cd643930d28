#include "core/linalg/ldl/graph.h"

#include <limits>
#include <numeric>

#include "core/base/error.h"

namespace cleave::ldl {

Graph Graph::FromUpper(const SparseMatrix& upper) {
  // Minimum degree addresses both triangles, and some room to work in, with 32 bits.
  constexpr int32_t kMostEntries = std::numeric_limits<int32_t>::max() / 3;
  if (upper.Size() > kMostEntries) {
    throw SystemError("a matrix with {} entries is too large to factor; the limit is {}", upper.Size(), kMostEntries);
  }
  Graph graph;
  graph.starts.assign(upper.columns + 1, 0);
  for (int32_t column = 0; column < upper.columns; ++column) {
    graph.starts[column + 1] = upper.ColumnSize(column) - 1;
    for (int32_t at = upper.starts[column]; at < upper.starts[column + 1] - 1; ++at) {
      ++graph.starts[upper.indices[at] + 1];
    }
  }
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.neighbours.resize(graph.starts.back());
  Indices ends = graph.starts;
  for (int32_t column = 0; column < upper.columns; ++column) {
    for (int32_t at = upper.starts[column]; at < upper.starts[column + 1] - 1; ++at) {
      graph.neighbours[ends[column]++] = upper.indices[at];
      graph.neighbours[ends[upper.indices[at]]++] = column;
    }
  }
  return graph;
}

Graph Graph::Reduced(std::span<const int32_t> kept, std::span<const int32_t> eliminated) const {
  constexpr int32_t kDropped = -1;
  constexpr int32_t kEliminated = -2;
  const auto size = static_cast<int32_t>(kept.size());
  Indices place(Size(), kDropped);
  for (int32_t k = 0; k < size; ++k) place[kept[k]] = k;
  for (const int32_t vertex : eliminated) place[vertex] = kEliminated;

  Graph reduced;
  reduced.starts.reserve(size + 1);
  Indices joined_to(size, -1);
  for (int32_t k = 0; k < size; ++k) {
    joined_to[k] = k;
    const auto join = [&](int32_t other) {
      if (other < 0 || joined_to[other] == k) return;
      joined_to[other] = k;
      reduced.neighbours.push_back(other);
    };
    for (const int32_t neighbour : Of(kept[k])) {
      join(place[neighbour]);
      if (place[neighbour] != kEliminated) continue;
      for (const int32_t beyond : Of(neighbour)) join(place[beyond]);
    }
    reduced.starts.push_back(static_cast<int32_t>(reduced.neighbours.size()));
  }
  return reduced;
}

Indices Inverse(std::span<const int32_t> permutation) {
  Indices inverse(permutation.size());
  for (size_t k = 0; k < permutation.size(); ++k) inverse[permutation[k]] = static_cast<int32_t>(k);
  return inverse;
}

}  // namespace cleave::ldl

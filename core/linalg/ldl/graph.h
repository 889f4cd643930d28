#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/linalg/sparse_matrix.h"

namespace cleave::ldl {

using Indices = std::vector<int32_t>;

// The pattern of a symmetric matrix off its diagonal. Each edge is listed at both its ends.
struct Graph {
  Indices starts = {0};
  Indices neighbours;

  static Graph FromUpper(const SparseMatrix& upper);

  int32_t Size() const { return static_cast<int32_t>(starts.size()) - 1; }
  int32_t Degree(int32_t vertex) const { return starts[vertex + 1] - starts[vertex]; }
  std::span<const int32_t> Of(int32_t vertex) const {
    return {neighbours.data() + starts[vertex], neighbours.data() + starts[vertex + 1]};
  }

  // The graph among the `kept` vertices, numbered by their places in that list, once the `eliminated` ones have each
  // joined their neighbours into a clique. No two of those may be adjacent. Vertices in neither list are dropped.
  Graph Reduced(std::span<const int32_t> kept, std::span<const int32_t> eliminated) const;
};

// The place of each index in a permutation.
Indices Inverse(std::span<const int32_t> permutation);

}  // namespace cleave::ldl

#pragma once

#include <cstdint>
#include <span>

#include "core/linalg/ldl/graph.h"

namespace cleave::ldl {

// The shape of L under one order. A column's parent is the first row below its diagonal, and all its other rows are
// ancestors too. Any order that keeps children before their parents has the same fill.
//
// The arrays cover the eliminated indices only. A root's parent is Size(), which stands for the whole border.
struct EliminationTree {
  // The index of the matrix that each column of L eliminates.
  Indices order;
  Indices parents;
  // Of entries below the diagonal, those in the border's rows included.
  Indices counts;
  double entries = 0;
  double operations = 0;

  // `order` is a permutation of the graph's first vertices, and the others are the border. The time is nearly linear
  // in the size of the graph, however large L is.
  static EliminationTree Of(const Graph& graph, Indices order);

  int32_t Size() const { return static_cast<int32_t>(order.size()); }

  // Moves each column k to places[k].
  void Move(std::span<const int32_t> places);
  // Makes every subtree a run of columns, with each column's longest child right before it.
  void Postorder();
};

}  // namespace cleave::ldl

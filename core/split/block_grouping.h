#pragma once

#include "core/split/block_graph.h"

namespace cleave {

struct Grouping {
  // The block of each vertex.
  VertexLabels labels;
  int32_t blocks = 0;
  // The independent parts that the blocks were made from, not counting lone vertices unless there is nothing else.
  int32_t parts = 0;
  // Of every part, lone vertices too.
  std::vector<int64_t> part_weights;
  // The links that touch a block. The root's other vertices add nothing to a Schur complement.
  int32_t links = 0;
  // The weight of all blocks over that of the heaviest: how many times faster they can be worked on side by side.
  double parallelism = 0;
};

// Packs independent parts into at most `wanted` blocks of about equal weight. The heaviest part goes first, to the
// block with room that it shares most links with, or else to the lightest. A link that then touches only one block
// joins it.
Grouping GroupParts(const BlockGraph& graph, VertexLabels parts, int32_t wanted);

}  // namespace cleave

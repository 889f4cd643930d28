#pragma once

#include "core/split/block_graph.h"

namespace cleave {

// The block of every vertex, given those of the rows. Some block numbers may be left unused.
//
// A column takes the block of its rows, and is a link if they are in two. One that is in no block's rows follows its
// neighbours in the Hessian. Those still left stay with the root if they are few, and otherwise fill up the blocks.
// Where an entry of the Hessian joins two blocks, one of its columns becomes a link.
VertexLabels CompleteBlocks(const BlockGraph& graph, const std::vector<int32_t>& row_blocks);

}  // namespace cleave

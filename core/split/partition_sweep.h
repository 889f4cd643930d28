// Finds the dense rows and columns that hold a program together.
//
// The vertices enter an empty graph in order of increasing degree, and a union-find keeps the connected parts. A vertex
// that would make a part too heavy stays out, as a link. So no threshold of density has to be guessed, and a dense
// vertex that lies within one part is no link. The time is nearly linear.
#pragma once

#include <optional>

#include "core/split/block_graph.h"

namespace cleave {

// The kind of vertex that enters last. The degrees of rows and of columns need not be comparable: a scenario's own rows
// may well be denser than the first stage's columns.
enum class LinkKind { kColumns, kRows, kBoth };

// The connected part of each vertex, or nothing if it takes more than `most_links` links.
std::optional<VertexLabels> SweepParts(const BlockGraph& graph, LinkKind kind, int64_t heaviest_part,
                                       int32_t most_links);

}  // namespace cleave

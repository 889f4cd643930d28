#include "core/linalg/ldl/elimination_tree.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cleave::ldl {
namespace {

// The column of each vertex, with the border's left where they are.
Indices Columns(const Graph& graph, std::span<const int32_t> order) {
  Indices columns = Inverse(order);
  for (auto vertex = static_cast<int32_t>(order.size()); vertex < graph.Size(); ++vertex) columns.push_back(vertex);
  return columns;
}

// Liu's algorithm: each column adopts the present roots of its earlier neighbours.
Indices Parents(const Graph& graph, std::span<const int32_t> order) {
  const auto size = static_cast<int32_t>(order.size());
  const Indices columns = Columns(graph, order);
  Indices parents(size, size);
  Indices shortcuts(size, size);
  for (int32_t column = 0; column < size; ++column) {
    for (const int32_t neighbour : graph.Of(order[column])) {
      for (int32_t k = columns[neighbour]; k < column;) {
        const int32_t above = std::exchange(shortcuts[k], column);
        if (above == size) parents[k] = column;
        k = above;
      }
    }
  }
  return parents;
}

// The method of Gilbert, Ng and Peyton, for a tree in postorder. Row i of L is the union of the paths from the entries
// of the matrix's row i up to i. Put +1 on each leaf of that union, −1 where two successive leaves' paths meet and −1
// on i. The sum over the subtree of a column is then 1 if it has an entry in row i and 0 otherwise.
Indices Counts(const Graph& graph, std::span<const int32_t> order, std::span<const int32_t> parents) {
  const auto size = static_cast<int32_t>(order.size());
  const Indices columns = Columns(graph, order);
  Indices counts(size + 1);
  Indices first_descendants(size + 1);
  std::iota(first_descendants.begin(), first_descendants.end(), 0);
  // Leads from a finished column to its lowest ancestor that is not finished.
  Indices shortcuts = first_descendants;
  Indices last_entries(graph.Size(), -1);
  for (int32_t column = 0; column < size; ++column) {
    const int32_t first = first_descendants[column];
    for (const int32_t neighbour : graph.Of(order[column])) {
      if (columns[neighbour] < column) continue;
      int32_t meeting = std::exchange(last_entries[neighbour], column);
      if (meeting >= first) continue;
      ++counts[column];
      if (meeting < 0) {
        --counts[std::min(columns[neighbour], size)];
        continue;
      }
      while (shortcuts[meeting] != meeting) meeting = shortcuts[meeting] = shortcuts[shortcuts[meeting]];
      --counts[meeting];
    }
    const int32_t parent = shortcuts[column] = parents[column];
    first_descendants[parent] = std::min(first_descendants[parent], first);
    counts[parent] += counts[column];
  }
  counts.pop_back();
  return counts;
}

}  // namespace

EliminationTree EliminationTree::Of(const Graph& graph, Indices order) {
  EliminationTree tree{.order = std::move(order)};
  tree.parents = Parents(graph, tree.order);
  tree.counts.resize(tree.Size());
  tree.Postorder();
  tree.counts = Counts(graph, tree.order, tree.parents);
  for (const double count : tree.counts) {
    tree.entries += count;
    tree.operations += count * (count + 2);
  }
  return tree;
}

void EliminationTree::Move(std::span<const int32_t> places) {
  const int32_t size = Size();
  for (int32_t& parent : parents) parent = parent < size ? places[parent] : size;
  Indices moved(size);
  for (Indices* array : {&order, &parents, &counts}) {
    for (int32_t k = 0; k < size; ++k) moved[places[k]] = (*array)[k];
    array->swap(moved);
  }
}

void EliminationTree::Postorder() {
  const int32_t size = Size();
  Indices subtree_sizes(size + 1, 1);
  Indices longest(size + 1, -1);
  for (int32_t k = 0; k < size; ++k) {
    subtree_sizes[parents[k]] += subtree_sizes[k];
    int32_t& sibling = longest[parents[k]];
    if (sibling < 0 || counts[k] >= counts[sibling]) sibling = k;
  }
  Indices places(size + 1, size);
  // Where the room for a column's other children ends.
  Indices ends(size + 1);
  for (int32_t k = size; k >= 0; --k) {
    if (k < size && longest[parents[k]] == k) {
      places[k] = places[parents[k]] - 1;
    } else if (k < size) {
      places[k] = ends[parents[k]] - 1;
      ends[parents[k]] -= subtree_sizes[k];
    }
    if (longest[k] >= 0) ends[k] = places[k] - subtree_sizes[longest[k]];
  }
  Move(places);
}

}  // namespace cleave::ldl

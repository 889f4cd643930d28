#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/model/program/block_structure.h"
#include "core/model/program/quadratic_program.h"

namespace cleave {

// A number from 0 for each vertex of a BlockGraph, or kLink. No edge joins two different numbers.
using VertexLabels = std::vector<int32_t>;
constexpr int32_t kLink = BlockStructure::kLinking;

// The graph of [P Aᵀ; A 0] without its diagonal: a vertex for each column, and then one for each row.
class BlockGraph {
 public:
  explicit BlockGraph(const QuadraticProgram& program);

  int32_t Size() const { return static_cast<int32_t>(starts_.size()) - 1; }
  int32_t columns() const { return columns_; }
  bool IsRow(int32_t vertex) const { return vertex >= columns_; }

  int32_t Degree(int32_t vertex) const { return static_cast<int32_t>(starts_[vertex + 1] - starts_[vertex]); }
  std::span<const int32_t> Neighbours(int32_t vertex) const {
    return {neighbours_.data() + starts_[vertex], neighbours_.data() + starts_[vertex + 1]};
  }

  // The vertex's entries in the matrix, with one for the diagonal. Blocks are balanced by weight.
  int64_t Weight(int32_t vertex) const { return int64_t{Degree(vertex)} + 1; }
  int64_t TotalWeight() const { return starts_.back() + Size(); }

 private:
  int32_t columns_;
  std::vector<int64_t> starts_;
  std::vector<int32_t> neighbours_;
};

// Numbers the labels in use from 0, in order of first appearance, and returns the weight of each.
std::vector<int64_t> Renumber(const BlockGraph& graph, VertexLabels& labels);

// Makes a link of each row that has columns, all of them links. The root can keep such a row to itself.
void LinkStrandedRows(const BlockGraph& graph, VertexLabels& labels);

}  // namespace cleave

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/linalg/vectors.h"

namespace cleave {

// The factor R of a principal submatrix of a dense symmetric matrix, Q[S, S] = RᵀR, as indices join and leave S.
// A change costs O(|S|²).
class UpdatableCholesky {
 public:
  // `matrix` holds all order × order entries and must outlive this object.
  UpdatableCholesky(std::span<const double> matrix, int order);

  // Starts again from `indices`. False if the submatrix is not positive definite to working precision.
  bool Factor(std::vector<int> indices);
  // Adds an index at the end of S. A squared pivot below `least_pivot` is raised to it.
  void Append(int index, double least_pivot);
  void RemoveAt(int position);

  const std::vector<int>& indices() const { return indices_; }
  // Overwrites `values`, ordered as indices(), with Q[S, S]⁻¹ values.
  void Solve(std::span<double> values) const;

 private:
  double* Column(int position) const { return factor_.get() + static_cast<size_t>(position) * order_; }
  void LoadColumn(int position);
  int Size() const { return static_cast<int>(indices_.size()); }

  std::span<const double> matrix_;
  int order_;
  std::vector<int> indices_;
  std::unique_ptr<double[]> factor_;
};

}  // namespace cleave

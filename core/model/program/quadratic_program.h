#pragma once

#include <string>
#include <vector>

#include "core/linalg/sparse_matrix.h"

namespace cleave {

// A dual is the derivative of the optimal objective with respect to its row's bound: positive where the lower bound
// binds and negative where the upper does. The reduced costs Px + c − Aᵀy follow from these, with the same signs.
struct PrimalDual {
  Vector x;
  Vector y;

  void Fields(auto& visit) { visit(x, y); }
};

//   minimise    constant + cost·x + ½ xᵀ hessian x
//   subject to  row_lower ≤ matrix x ≤ row_upper,   lower ≤ x ≤ upper
//
// In comments these are c, P and A. An absent bound is ±kInfinity, and a linear program has a Hessian with no entries.
struct QuadraticProgram {
  double constant = 0;
  Vector cost;
  // Symmetric, with both triangles stored.
  SparseMatrix hessian;
  SparseMatrix matrix;
  Vector row_lower;
  Vector row_upper;
  Vector lower;
  Vector upper;

  int32_t Rows() const { return matrix.rows; }
  int32_t Columns() const { return matrix.columns; }
  bool IsLinear() const { return hessian.Size() == 0; }

  bool Fits(const PrimalDual& point) const { return std::ssize(point.x) == Columns() && std::ssize(point.y) == Rows(); }

  // Throws InputError unless the sizes agree, the coefficients are finite and every pair of bounds admits a number.
  void Validate() const;

  void Fields(auto& visit) { visit(constant, cost, hessian, matrix, row_lower, row_upper, lower, upper); }
};

// A program as a user wrote it. A maximisation is stored as the minimisation of the negated objective.
struct ProgramModel {
  QuadraticProgram program;
  bool maximize = false;
  // Distinct UTF-8 names.
  std::vector<std::string> row_names;
  std::vector<std::string> column_names;
  // Sentences about choices that the reader made.
  std::vector<std::string> warnings;
};

}  // namespace cleave

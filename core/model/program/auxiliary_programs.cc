#include "core/model/program/auxiliary_programs.h"

#include <numeric>

namespace cleave {

QuadraticProgram LeastViolationProgram(const QuadraticProgram& program) {
  QuadraticProgram elastic = program;
  elastic.constant = 0;
  std::ranges::fill(elastic.cost, 0);
  for (int32_t row = 0; row < program.Rows(); ++row) {
    for (const double sign : {1, -1}) {
      if (std::isinf(sign > 0 ? program.row_lower[row] : program.row_upper[row])) continue;
      elastic.matrix.Add(row, sign);
      elastic.matrix.EndColumn();
      elastic.cost.push_back(1);
      elastic.lower.push_back(0);
      elastic.upper.push_back(kInfinity);
    }
  }
  elastic.hessian = SparseMatrix::Zero(elastic.Columns(), elastic.Columns());
  return elastic;
}

QuadraticProgram WorstConflictProgram(const QuadraticProgram& program, const std::vector<int32_t>& rows,
                                      const Vector& weights) {
  std::vector<int32_t> columns(program.Columns());
  std::iota(columns.begin(), columns.end(), 0);
  QuadraticProgram conflict{.cost = Vector(program.Columns()),
                            .hessian = SparseMatrix::Zero(program.Columns() + 1, program.Columns() + 1),
                            .matrix = program.matrix.Select(rows, columns),
                            .lower = program.lower,
                            .upper = program.upper};
  for (int32_t at = 0; at < std::ssize(rows); ++at) {
    conflict.matrix.Add(at, weights[at]);
    conflict.row_lower.push_back(weights[at] > 0 ? program.row_lower[rows[at]] : -kInfinity);
    conflict.row_upper.push_back(weights[at] > 0 ? kInfinity : program.row_upper[rows[at]]);
  }
  conflict.matrix.EndColumn();
  conflict.cost.push_back(1);
  conflict.lower.push_back(0);
  conflict.upper.push_back(kInfinity);
  return conflict;
}

QuadraticProgram SteepestRayProgram(const QuadraticProgram& program) {
  const int32_t columns = program.Columns();
  QuadraticProgram rays{.cost = program.cost, .hessian = SparseMatrix::Zero(columns, columns)};
  for (int32_t row = 0; row < program.Rows(); ++row) {
    rays.row_lower.push_back(std::isinf(program.row_lower[row]) ? -kInfinity : 0);
    rays.row_upper.push_back(std::isinf(program.row_upper[row]) ? kInfinity : 0);
  }
  SparseMatrix rows = program.matrix.Transposed();
  for (int32_t column = 0; column < columns; ++column) {
    rays.lower.push_back(std::isinf(program.lower[column]) ? -1 : 0);
    rays.upper.push_back(std::isinf(program.upper[column]) ? 1 : 0);
    if (program.hessian.ColumnSize(column) == 0) continue;
    program.hessian.ForColumn(column, [&](int32_t other, double value) { rows.Add(other, value); });
    rows.EndColumn();
    rays.row_lower.push_back(0);
    rays.row_upper.push_back(0);
  }
  rays.matrix = rows.Transposed();
  return rays;
}

}  // namespace cleave

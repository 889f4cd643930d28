#include "core/linalg/kkt_solver.h"

namespace cleave {
namespace {

SparseMatrix UpperTriangle(const SparseMatrix& hessian, const SparseMatrix& matrix, const SparseMatrix* border) {
  const SparseMatrix none;
  if (border == nullptr) border = &none;
  SparseMatrix upper = SparseMatrix::Zero(matrix.columns + matrix.rows + border->columns, 0);
  const size_t most = static_cast<size_t>(hessian.Size()) / 2 + matrix.Size() + border->Size() + upper.rows;
  upper.indices.reserve(most);
  upper.values.reserve(most);
  const auto append = [&](const SparseMatrix& source, bool has_diagonal) {
    for (int32_t column = 0; column < source.columns; ++column) {
      double diagonal = 0;
      source.ForColumn(column, [&](int32_t row, double value) {
        if (!has_diagonal || row < column) upper.Add(row, value);
        if (has_diagonal && row == column) diagonal = value;
      });
      upper.Add(upper.columns, diagonal);
      upper.EndColumn();
    }
  };
  append(hessian, true);
  append(matrix.Transposed(), false);
  append(*border, false);
  return upper;
}

// Adds stored zeros wherever two indices share a clique.
SparseMatrix WithCliques(SparseMatrix upper, std::span<const std::vector<int32_t>> cliques) {
  if (cliques.empty()) return upper;
  std::vector<std::vector<int32_t>> cliques_of(upper.columns);
  for (int32_t clique = 0; clique < std::ssize(cliques); ++clique) {
    if (clique > 0 && cliques[clique] == cliques[clique - 1]) continue;
    for (const int32_t index : cliques[clique]) cliques_of[index].push_back(clique);
  }
  SparseMatrix filled = SparseMatrix::Zero(upper.rows, 0);
  std::vector<int32_t> seen_in(upper.columns, -1);
  Vector values(upper.columns);
  for (int32_t column = 0; column < upper.columns; ++column) {
    std::vector<int32_t> rows;
    const auto include = [&](int32_t row, double value) {
      if (row > column || seen_in[row] == column) return;
      seen_in[row] = column;
      values[row] = value;
      rows.push_back(row);
    };
    upper.ForColumn(column, include);
    for (const int32_t clique : cliques_of[column]) {
      for (const int32_t row : cliques[clique]) include(row, 0);
    }
    std::ranges::sort(rows);
    for (const int32_t row : rows) filled.Add(row, values[row]);
    filled.EndColumn();
  }
  return filled;
}

void AddComplement(const SparseMatrix& upper, const std::vector<int32_t>& clique, const Vector& packed,
                   Vector& values) {
  const double* next = packed.data();
  for (size_t column = 0; column < clique.size(); ++column) {
    int32_t at = upper.starts[clique[column]];
    for (size_t row = 0; row <= column; ++row) {
      while (upper.indices[at] < clique[row]) ++at;
      values[at] += *next++;
    }
  }
}

}  // namespace

KktSolver::KktSolver(const SparseMatrix& hessian, const SparseMatrix& matrix, const StopSignal& stop, Ordering ordering,
                     const KktLinks& links)
    : columns_(matrix.columns),
      cliques_(links.cliques),
      upper_(WithCliques(UpperTriangle(hessian, matrix, links.border), links.cliques)),
      hessian_diagonal_(columns_),
      ldl_(upper_, columns_, upper_.columns - columns_ - matrix.rows, stop, ordering) {
  for (int32_t k = 0; k < columns_; ++k) hessian_diagonal_[k] = upper_.values[upper_.starts[k + 1] - 1];
}

int64_t KktSolver::Factor(std::span<const double> diagonal, std::span<const Vector> complements) {
  for (int32_t k = 0; k < std::ssize(diagonal); ++k) {
    upper_.values[upper_.starts[k + 1] - 1] = k < columns_ ? hessian_diagonal_[k] + diagonal[k] : -diagonal[k];
  }
  if (complements.empty()) return ldl_.Factor(upper_.values, diagonal);
  Vector values = upper_.values;
  for (size_t clique = 0; clique < cliques_.size(); ++clique) {
    AddComplement(upper_, cliques_[clique], complements[clique], values);
  }
  return ldl_.Factor(values, diagonal);
}

void KktSolver::Multiply(std::span<const double> vector, std::span<double> product) const {
  for (int32_t k = 0; k < upper_.columns; ++k) {
    const int32_t last = upper_.starts[k + 1] - 1;
    const double own = vector[k];
    double sum = upper_.values[last] * own;
    for (int32_t at = upper_.starts[k]; at < last; ++at) {
      sum += upper_.values[at] * vector[upper_.indices[at]];
      product[upper_.indices[at]] += upper_.values[at] * own;
    }
    product[k] = sum;
  }
}

}  // namespace cleave

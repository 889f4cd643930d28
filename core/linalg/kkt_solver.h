#pragma once

#include <span>
#include <vector>

#include "core/base/stop.h"
#include "core/linalg/sparse_ldl.h"

namespace cleave {

// How a KKT system is tied to others, when it is one part of a larger one.
struct KktLinks {
  // For a part that is eliminated first: its entries in the border, which has one column per linked index.
  const SparseMatrix* border = nullptr;
  // For the part that is solved last: the increasing indices that each of the others is linked to.
  std::span<const std::vector<int32_t>> cliques;
};

// Solves the quasi-definite system that ADMM, its polishing and the interior-point method all lead to:
//
//   [ P + diag(p)      Aᵀ    ] [u]   [a]
//   [      A       −diag(d)  ] [v] = [b],     p > 0, d > 0.
//
// Vectors hold the part for A's columns and then the part for its rows, and so does the `diagonal` (p, d). Where there
// is a border, vectors end with its part.
class KktSolver {
 public:
  // `hessian` has both triangles. Only orders the system; cost() then says whether factoring it is affordable.
  KktSolver(const SparseMatrix& hessian, const SparseMatrix& matrix, const StopSignal& stop,
            Ordering ordering = Ordering::kSparsest, const KktLinks& links = {});

  const FactorCost& cost() const { return ldl_.cost(); }

  // Returns what SparseLdl::Factor does. There is one Schur complement per clique, to be added to the system.
  int64_t Factor(std::span<const double> diagonal, std::span<const Vector> complements = {});
  // One pass through the factor, in place.
  void Solve(std::span<double> vector) { ldl_.Solve(vector); }
  // For a system with a border; see SparseLdl.
  Vector SchurComplement() const { return ldl_.SchurComplement(); }
  void Forward(std::span<double> vector) { ldl_.Forward(vector); }
  void Backward(std::span<double> vector) { ldl_.Backward(vector); }

  // product = K vector, with the diagonal last factored and without the complements.
  void Multiply(std::span<const double> vector, std::span<double> product) const;

 private:
  int32_t columns_;
  std::span<const std::vector<int32_t>> cliques_;
  // Each column ends with its diagonal entry.
  SparseMatrix upper_;
  Vector hessian_diagonal_;
  SparseLdl ldl_;
};

}  // namespace cleave

#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/base/stop.h"
#include "core/linalg/sparse_matrix.h"

namespace cleave {

// What a factorisation will take, known from the pattern alone.
struct FactorCost {
  // Of L, below the diagonal.
  double entries = 0;
  // Floating-point operations of one Factor and one SchurComplement.
  double operations = 0;
  // The peak memory of Factor.
  double bytes = 0;
};

enum class Ordering {
  kSparsest,
  // Unless it costs several times more, the sparse positive indices go first, as in the normal equations. That is
  // the stable order when the negative diagonal is nearly zero.
  kColumnsFirst,
};

// LDLᵀ of a sparse symmetric quasi-definite matrix, whose pivots' signs are known in advance. Such a matrix factors in
// any order, so the order is chosen once, for sparsity alone, and nothing is pivoted later.
//
// The last `border` indices are not eliminated. With the matrix as [K C; Cᵀ E], Factor then leaves the Schur
// complement S = E − CᵀK⁻¹C, and a solve is Forward, the caller's own solve with S, and Backward.
//
// It may use ParallelFor, and its results do not depend on the number of threads. No permissively licensed library
// offers that together with thread safety, a cheap set-up for tiny systems, static pivots with replacement,
// interruption and a Schur complement, so only the orderings come from libraries. The parts are in ldl/.
class SparseLdl {
 public:
  // Orders the matrix and predicts the cost; the factor's memory is not taken yet. `upper` is the upper triangle with
  // every diagonal entry present, and its values are ignored. The first `positive` indices have positive pivots, and
  // the others before the border negative ones. This, Factor and SchurComplement throw Stopped soon after `stop` is
  // raised, so `stop` must outlive the object.
  SparseLdl(const SparseMatrix& upper, int32_t positive, int32_t border, const StopSignal& stop,
            Ordering ordering = Ordering::kSparsest);
  ~SparseLdl();

  const FactorCost& cost() const;

  // `values` are in the order of upper.values. In exact arithmetic, pivot k has its sign and a size of at least
  // least_pivots[k] > 0; one that rounding has pushed well below that is replaced. Returns how many were, or -1 if a
  // pivot is not finite.
  int64_t Factor(std::span<const double> values, std::span<const double> least_pivots);

  // The upper triangle of S, packed column by column. Each call computes it from the factor.
  Vector SchurComplement() const;

  // Turns [a; b] into [an intermediate; b − CᵀK⁻¹a].
  void Forward(std::span<double> vector);
  // Turns [that intermediate; v] into [K⁻¹(a − Cv); v].
  void Backward(std::span<double> vector);
  // Both at once, for a matrix with no border.
  void Solve(std::span<double> vector);

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace cleave

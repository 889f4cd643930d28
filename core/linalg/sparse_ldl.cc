#include "core/linalg/sparse_ldl.h"

#include <optional>

#include "core/linalg/ldl/factorisation.h"
#include "core/linalg/ldl/layout.h"
#include "core/linalg/ldl/ordering.h"
#include "core/linalg/ldl/schur_complement.h"
#include "core/linalg/ldl/structure.h"
#include "core/linalg/ldl/substitution.h"

namespace cleave {

class SparseLdl::Implementation {
 public:
  // What the structure is built from. It is no larger than the matrix, and is dropped at the first Factor.
  struct Analysis {
    ldl::Layout layout;
    ldl::Indices starts;
    ldl::Indices rows;
  };

  int32_t positive;
  const StopSignal& stop;
  Analysis analysis;
  FactorCost cost;
  std::optional<ldl::Factors> factors;
};

SparseLdl::SparseLdl(const SparseMatrix& upper, int32_t positive, int32_t border, const StopSignal& stop,
                     Ordering ordering)
    : implementation_(new Implementation{positive, stop}) {
  Implementation& self = *implementation_;
  self.analysis = {ldl::Layout::Of(ldl::ChooseOrder(upper, positive, upper.columns - border, ordering, stop)),
                   upper.starts, upper.indices};
  const ldl::Layout& layout = self.analysis.layout;
  const double schur_bytes = sizeof(double) * (border + 1.0) * border / 2;
  self.cost = {layout.tree.entries, layout.tree.operations, ldl::Structure::Bytes(layout, upper) + schur_bytes};
}

SparseLdl::~SparseLdl() = default;

const FactorCost& SparseLdl::cost() const { return implementation_->cost; }

int64_t SparseLdl::Factor(std::span<const double> values, std::span<const double> least_pivots) {
  Implementation& self = *implementation_;
  if (!self.factors) {
    self.factors.emplace(ldl::Structure::Of(self.analysis.layout, self.analysis.starts, self.analysis.rows, self.stop));
    self.analysis = {};
  }
  return ldl::Factorise(*self.factors, values, self.positive, least_pivots, self.stop);
}

Vector SparseLdl::SchurComplement() const {
  return ldl::SchurComplement(implementation_->factors.value(), implementation_->stop);
}

void SparseLdl::Forward(std::span<double> vector) {
  ldl::SubstituteForward(implementation_->factors.value(), vector.data());
}

void SparseLdl::Backward(std::span<double> vector) {
  ldl::SubstituteBackward(implementation_->factors.value(), vector.data());
}

void SparseLdl::Solve(std::span<double> vector) {
  Forward(vector);
  Backward(vector);
}

}  // namespace cleave

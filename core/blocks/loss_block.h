// The x-step of a fit, for the loss f of one shard of rows:
//
//   x = argmin f(x) + λ·x + ½‖x − z‖²_M,   M = ρH,
//
// where H is the shard's curvature. It is solved inexactly, by one Newton step from z with H for the Hessian, which is
// exact for the squared loss:
//
//   (H + M)(x − z) = −(∇f(z) + λ).
//
// ADMM uses x only through the pull M(x − z) = −ρ/(1 + ρ) · (∇f(z) + λ). So H is never factored and may be singular, as
// it is when a shard has fewer rows than features. Further Newton steps cost a pass each and, on real data sorted by
// label, added rounds: a shard with one class sends its exact x far outside the region where M describes it.
#pragma once

#include "core/blocks/block.h"
#include "core/linalg/symmetric_matrix.h"
#include "core/split/fit_plan.h"

namespace cleave {

struct XStep {
  static constexpr std::string_view kOperation = "x-step";

  struct Reply {
    // f and its gradient at z.
    double loss = 0;
    Vector gradient;
    Vector pull;
    // H at z; empty unless asked for.
    SymmetricMatrix curvature;

    void Fields(auto& visit) { visit(loss, gradient, pull, curvature); }
  };

  Vector consensus;
  Vector multipliers;
  double penalty = 1;
  // H is measured on one row in this many; with 0, the coordinator keeps the H that it has.
  int32_t curvature_stride = 0;

  void Fields(auto& visit) { visit(consensus, multipliers, penalty, curvature_stride); }
};

class LossBlock : public Block {
 public:
  explicit LossBlock(RowShard shard);
  Bytes Answer(const Task& task, const Monitor& monitor) override;

 private:
  XStep::Reply Evaluate(const XStep& request, const StopSignal& stop) const;
  XStep::Reply EvaluateRows(int64_t first, int64_t end, const XStep& request, const StopSignal& stop) const;

  RowShard shard_;
};

}  // namespace cleave

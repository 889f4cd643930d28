// The z-step of a fit, for the elastic-net penalty g. With the relaxed x̂ᵢ of the shards,
//
//   argmin g(z) + Σ (½‖x̂ᵢ − z‖²_Mᵢ − λᵢ·z)  =  z₀ + argmin g(z₀ + Δ) + slope·Δ + ½ Δᵀ(Σ Mᵢ)Δ,
//
// where slope = −Σ (λᵢ + Mᵢ(x̂ᵢ − z₀)). So the block needs two sums and nothing per shard.
#pragma once

#include "core/blocks/block.h"
#include "core/linalg/symmetric_matrix.h"
#include "core/split/fit_plan.h"

namespace cleave {

struct ZStep {
  static constexpr std::string_view kOperation = "z-step";

  // Δ. Where the L1 term makes a weight zero, z₀ + Δ is exactly zero.
  using Reply = Vector;

  Vector consensus;
  Vector slope;
  // Σ Mᵢ = penalty · curvature.
  SymmetricMatrix curvature;
  double penalty = 1;

  void Fields(auto& visit) { visit(consensus, slope, curvature, penalty); }
};

class PenaltyBlock : public Block {
 public:
  explicit PenaltyBlock(const PenaltyTerm& term);
  Bytes Answer(const Task& task, const Monitor& monitor) override;

 private:
  FitModel model_;
};

}  // namespace cleave

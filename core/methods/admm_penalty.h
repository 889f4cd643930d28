#pragma once

#include <optional>

#include "core/methods/admm_split.h"
#include "core/methods/admm_system.h"

namespace cleave {

class PenaltyRule {
 public:
  PenaltyRule(const SplitProgram& program, const AdmmSystem& system, std::optional<double> rho);

  double rho() const { return rho_; }
  const Vector& weights() const { return weights_; }
  Vector Penalties() const { return Scaled(rho_, weights_); }

  // Learns from a move between two anchors. Returns whether the penalties changed.
  bool Update(const SplitPoint& from, const SplitPoint& to, int64_t steps);

 private:
  const SplitProgram& program_;
  const AdmmSystem& system_;
  double rho_;
  Vector weights_;
  double idle_steps_ = 0;
};

}  // namespace cleave

// ADMM with relaxation 2 and Halpern's anchor, for a AdmmProgram and diagonal penalties R. One vector, the state
// s = z − R⁻¹y, holds both the point and its multipliers:
//
//   z = the projection of s on the bounds,   y = R(z − s)               the z-step and the multipliers' step
//   x = argmin c·x + ½xᵀPx + ½‖Mx − (2z − s)‖²_R                        the x-step, one linear solve
//   s ← (s₀ + k(s + 2(Mx − z))) / (k + 1)                               in step k since the anchor s₀
//
// The map s ↦ s + 2(Mx − z) is nonexpansive in the R-norm and its fixed points are the solutions. Left alone it would
// circle them. The anchor makes the residual ‖Mx − z‖_R fall as 1/k, and restarts turn that into a linear rate.
//
// The system is solved for the change since the last restart (x₀, y₀). Its rounding errors, which uneven penalties make
// large, then shrink with the steps, and every restart is a pass of iterative refinement.
#pragma once

#include "core/methods/admm/admm_split.h"
#include "core/methods/admm/admm_system.h"
#include "core/model/progress.h"

namespace cleave {

// Between calls the x-step belongs to the current state. To solve again after a change to the program's cost or
// bounds, call Restart(Point()), which keeps the factor.
class AdmmIteration {
 public:
  AdmmIteration(const AdmmProgram& program, AdmmSystem& system);

  // Factors the system, and returns false if that broke down. Restart must come next.
  bool SetPenalties(const Vector& penalties);
  // Makes `point` the state and the anchor.
  void Restart(const SplitPoint& point);
  void Step();

  // Since the last restart.
  int64_t steps() const { return steps_; }
  // ‖Mx − z‖_R.
  double Residual() const;
  // Where a plain ADMM step would lead from here, which is the point to restart from.
  SplitPoint Point() const;
  // The objective, and estimates of the relative residuals.
  Progress Measure() const;

 private:
  // An entry of Mx − z.
  double Mismatch(int32_t at) const;
  double Projection(int32_t at) const { return Project(state_[at], lower_[at], upper_[at]); }

  const AdmmProgram& program_;
  AdmmSystem& system_;
  Vector penalties_;
  Vector inverse_penalties_;
  // Mx₀, from which the bounds, the state and the anchor are measured.
  Vector origin_;
  Vector lower_;
  Vector upper_;
  Vector state_;
  Vector anchor_;
  // What the right side loses to that shift: Px₀ + c − Aᵀy₀, then R⁻¹y₀.
  Vector offsets_;
  // x − x₀, then the rows' y₀ − y.
  Vector solution_;
  int64_t steps_ = 0;
};

}  // namespace cleave

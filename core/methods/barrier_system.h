#pragma once

#include "core/blocks/barrier_iterate.h"
#include "core/linalg/kkt_solver.h"

namespace cleave {

struct Solved {
  StepLimits limits;
  // The largest residual of the linear system, in units of the accuracy that was asked for.
  double error = 0;
};

// The iterate of the interior-point method with its linear algebra. Only scalars cross this interface in an ordinary
// iteration, so behind it the program may be whole or spread over workers. barrier_iterate.h explains the terms.
class BarrierSystem {
 public:
  virtual ~BarrierSystem() = default;

  virtual FactorCost Cost() const = 0;
  virtual bool IsLinear() const = 0;

  virtual void FactorForStart() = 0;
  virtual StartMeasures PlaceSides() = 0;
  virtual void PushInside(double slack, double multiplier) = 0;

  virtual BarrierMeasures Measure() = 0;
  // Returns what SparseLdl::Factor does.
  virtual int64_t Factor(const Regularisation& regularisation) = 0;
  // Makes the trial direction, refining it until it has the accuracy or stops improving.
  virtual Solved Solve(const Aim& aim, const Accuracy& accuracy) = 0;
  virtual void KeepTrial() = 0;
  virtual void Step(double primal_step, double dual_step) = 0;

  virtual PrimalDual Point() = 0;
};

}  // namespace cleave

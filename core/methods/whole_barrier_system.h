#pragma once

#include "core/methods/barrier_system.h"

namespace cleave {

// A whole program in this process.
class WholeBarrierSystem : public BarrierSystem {
 public:
  WholeBarrierSystem(const QuadraticProgram& program, const StopSignal& stop)
      : program_(program), solver_(program.hessian, program.matrix, stop), iterate_(program) {}

  FactorCost Cost() const override { return solver_.cost(); }
  bool IsLinear() const override { return program_.IsLinear(); }

  void FactorForStart() override { solver_.Factor(iterate_.StartDiagonal()); }
  StartMeasures PlaceSides() override { return iterate_.PlaceSides(Products()); }
  void PushInside(double slack, double multiplier) override { iterate_.PushInside(slack, multiplier); }

  BarrierMeasures Measure() override { return iterate_.Measure(Products()); }
  int64_t Factor(const Regularisation& regularisation) override {
    return solver_.Factor(iterate_.Diagonal(regularisation));
  }
  Solved Solve(const Aim& aim, const Accuracy& accuracy) override {
    iterate_.RightSide(aim, right_side_);
    solution_ = right_side_;
    solver_.Solve(solution_);
    const double error = solver_.Refine(right_side_, solution_, accuracy);
    return {iterate_.TakeSolution(aim, solution_), error};
  }
  void KeepTrial() override { iterate_.KeepTrial(); }
  void Step(double primal_step, double dual_step) override { iterate_.Step(primal_step, dual_step); }

  PrimalDual Point() override { return iterate_.point(); }

 private:
  const BarrierProducts& Products() {
    products_.Compute(program_, iterate_.point());
    return products_;
  }

  const QuadraticProgram& program_;
  KktSolver solver_;
  BarrierIterate iterate_;
  BarrierProducts products_;
  Vector right_side_;
  Vector solution_;
};

}  // namespace cleave

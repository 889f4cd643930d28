#pragma once

#include <optional>

#include "core/methods/referee.h"
#include "core/model/presolve.h"
#include "core/model/program_check.h"
#include "core/model/scaling.h"

namespace cleave {

// Presolves and scales a program for the methods, and judges what they offer on the original. Everything that it keeps
// is in the original's terms.
class ProgramReferee : public Referee {
 public:
  struct CheckedPoint {
    PrimalDual point;
    PointCheck check;
  };

  ProgramReferee(const QuadraticProgram& original, double tolerance);

  const QuadraticProgram& program() const { return presolved_.program; }
  PrimalDual ToProgram(const PrimalDual& original_point) const;
  CheckedPoint Restore(PrimalDual point) const;
  double OriginalObjective(double objective) const { return objective / scaling_.objective; }

  bool AcceptsPoint(const PrimalDual& point) override { return Keep(Restore(point)); }
  double Shortfall() const override { return last_worst_ / tolerance_; }
  bool AcceptsFarkas(const Vector& multipliers) override;
  // A ray alone proves nothing about a program that may be infeasible; that also takes feasible().
  bool AcceptsRay(const Vector& direction) override;
  bool AcceptsOriginalPoint(const PrimalDual& point) { return Keep({point, CheckPoint(original_, point, tolerance_)}); }

  // The point nearest to optimal. Before any offer, it is the origin moved into the bounds.
  const CheckedPoint& Best();
  bool HasOptimum() const { return best_ && best_->check.IsOptimal(tolerance_); }
  const std::optional<CheckedPoint>& feasible() const { return feasible_; }
  const std::optional<Vector>& farkas() const { return farkas_; }
  const std::optional<Vector>& ray() const { return ray_; }

 private:
  // Returns whether the point is optimal.
  bool Keep(CheckedPoint candidate);

  const QuadraticProgram& original_;
  double tolerance_;
  Presolved presolved_;
  Scaling scaling_;
  double last_worst_ = kInfinity;
  std::optional<CheckedPoint> best_;
  std::optional<CheckedPoint> feasible_;
  std::optional<Vector> farkas_;
  std::optional<Vector> ray_;
};

}  // namespace cleave

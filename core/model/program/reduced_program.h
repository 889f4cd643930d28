#pragma once

#include <optional>

#include "core/model/program/presolve.h"
#include "core/model/program/program_check.h"
#include "core/model/program/scaling.h"

namespace cleave {

struct CheckedPoint {
  PrimalDual point;
  PointCheck check;

  void Fields(auto& visit) { visit(point, check); }
};

// Takes what a method found on a presolved and scaled program back to the original, and checks it there.
class Examiner {
 public:
  virtual ~Examiner() = default;

  // x may stray outside its bounds and y may have wrong signs; both are clipped.
  virtual CheckedPoint Restore(PrimalDual point, double tolerance) const = 0;
  // A certificate that passes, with 1 as its largest magnitude, if the candidate can be cleaned into one.
  virtual std::optional<Vector> CertifyFarkas(const Vector& multipliers) const = 0;
  virtual std::optional<Vector> CertifyRay(const Vector& direction) const = 0;
};

// A program as the methods get it. The same original always gives the same bits, on any machine.
class ReducedProgram : public Examiner {
 public:
  // `original` must outlive this object.
  explicit ReducedProgram(const QuadraticProgram& original);

  const QuadraticProgram& program() const { return presolved_.program; }
  // The original index of each row.
  const std::vector<int32_t>& kept_rows() const { return presolved_.postsolve.kept_rows; }
  // program()'s objective over the original's.
  double objective_scale() const { return scaling_.objective; }
  PrimalDual Reduce(const PrimalDual& original_point) const;

  CheckedPoint Restore(PrimalDual point, double tolerance) const override;
  std::optional<Vector> CertifyFarkas(const Vector& multipliers) const override;
  std::optional<Vector> CertifyRay(const Vector& direction) const override;

 private:
  const QuadraticProgram& original_;
  Presolved presolved_;
  Scaling scaling_;
};

}  // namespace cleave

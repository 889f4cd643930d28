#include "core/model/program/reduced_program.h"

#include <utility>

#include "core/model/program/certificate_check.h"
#include "core/model/program/certificate_cleaning.h"

namespace cleave {

ReducedProgram::ReducedProgram(const QuadraticProgram& original)
    : original_(original), presolved_(Presolve(original)), scaling_(Equilibrate(presolved_.program)) {}

PrimalDual ReducedProgram::Reduce(const PrimalDual& original_point) const {
  return scaling_.ScalePoint(presolved_.postsolve.ReducePoint(original_point));
}

CheckedPoint ReducedProgram::Restore(PrimalDual point, double tolerance) const {
  const QuadraticProgram& scaled = program();
  for (int32_t at = 0; at < scaled.Columns(); ++at) {
    point.x[at] = std::clamp(point.x[at], scaled.lower[at], scaled.upper[at]);
  }
  ClipDuals(scaled, point.y);
  point = {scaling_.UnscaleX(std::move(point.x)), scaling_.UnscaleY(std::move(point.y))};
  point = presolved_.postsolve.RestorePoint(original_, point);
  const PointCheck check = CheckPoint(original_, point, tolerance);
  return {std::move(point), check};
}

std::optional<Vector> ReducedProgram::CertifyFarkas(const Vector& multipliers) const {
  const auto restore = [&](Vector kept) {
    ClipDuals(program(), kept);
    return presolved_.postsolve.RestoreFarkas(original_, scaling_.UnscaleY(std::move(kept)));
  };
  return CleanCertificate(multipliers, restore, [&](Vector& y) { return SharpenFarkas(original_, y); });
}

std::optional<Vector> ReducedProgram::CertifyRay(const Vector& direction) const {
  const auto restore = [&](Vector kept) {
    const QuadraticProgram& scaled = program();
    for (int32_t at = 0; at < scaled.Columns(); ++at) {
      kept[at] = ClipDirection(kept[at], scaled.lower[at], scaled.upper[at]);
    }
    return presolved_.postsolve.RestoreRay(original_, scaling_.UnscaleX(std::move(kept)));
  };
  return CleanCertificate(direction, restore, [&](const Vector& d) { return CheckRay(original_, d).Passes(); });
}

}  // namespace cleave

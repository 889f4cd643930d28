#include "core/model/reduced_program.h"

#include <utility>

#include "core/model/certificate_check.h"

namespace cleave {
namespace {

// An iterate's entries that should be zero are only small, and a certificate needs them exact. So entries below a
// fraction of the largest are dropped, the largest fraction first, which also names the fewest rows.
std::optional<Vector> CleanCertificate(const Vector& candidate, auto restore, auto passes) {
  const double largest = MaxNorm(candidate);
  if (!std::isfinite(largest) || largest == 0) return std::nullopt;
  int64_t last_count = 0;
  for (const double fraction : {1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-13, 0.0}) {
    Vector kept = candidate;
    for (double& entry : kept) entry = std::abs(entry) > fraction * largest ? entry : 0;
    const int64_t count = std::ssize(kept) - std::ranges::count(kept, 0.0);
    if (std::exchange(last_count, count) == count) continue;
    Vector certificate = restore(std::move(kept));
    const double size = MaxNorm(certificate);
    for (double& entry : certificate) entry /= size;
    if (passes(certificate)) return certificate;
  }
  return std::nullopt;
}

}  // namespace

ReducedProgram::ReducedProgram(const QuadraticProgram& original)
    : original_(original), presolved_(Presolve(original)), scaling_(Equilibrate(presolved_.program)) {}

PrimalDual ReducedProgram::Reduce(const PrimalDual& original_point) const {
  return scaling_.ScalePoint(presolved_.postsolve.ReducePoint(original_point));
}

CheckedPoint ReducedProgram::Restore(PrimalDual point, double tolerance) const {
  const QuadraticProgram& scaled = program();
  for (int32_t at = 0; at < scaled.Columns(); ++at)
    point.x[at] = std::clamp(point.x[at], scaled.lower[at], scaled.upper[at]);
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
  return CleanCertificate(multipliers, restore, [&](const Vector& y) { return CheckFarkas(original_, y).Passes(); });
}

std::optional<Vector> ReducedProgram::CertifyRay(const Vector& direction) const {
  const auto restore = [&](Vector kept) {
    const QuadraticProgram& scaled = program();
    for (int32_t at = 0; at < scaled.Columns(); ++at)
      kept[at] = ClipDirection(kept[at], scaled.lower[at], scaled.upper[at]);
    return presolved_.postsolve.RestoreRay(original_, scaling_.UnscaleX(std::move(kept)));
  };
  return CleanCertificate(direction, restore, [&](const Vector& d) { return CheckRay(original_, d).Passes(); });
}

}  // namespace cleave

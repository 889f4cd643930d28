#include "core/methods/admm/admm_drift.h"

namespace cleave {
namespace {

// A flaw of 1/t says that any solution must be about t times as large as the current point.
constexpr double kPlausibleFlaw = 1e-2;
constexpr double kConvincingFlaw = 1e-4;
// Beside iterates of this size, the data of an equilibrated program are lost in rounding.
constexpr double kRunawayMultiplier = 1e12;
constexpr double kRunawayValue = 1e15;
constexpr int kMovesToSuspect = 8;
constexpr int kMovesToStall = 20;
constexpr double kStillMove = 1e-9;
// A gain this small beside its own terms may be rounding.
constexpr double kNoise = 1e-10;

// Multipliers y with Mᵀy = 0 prove infeasibility if they earn a positive sum on the bounds. Drops the rows' entries
// that fall on absent bounds, and returns what those of the variables could take away, as a share of the earnings.
double FarkasFlaw(const AdmmProgram& program, const Vector& values, Vector& rows) {
  double earned = 0;
  double terms = 0;
  double stray = 0;
  const auto earns = [&](int32_t at, double multiplier) {
    const double bound = multiplier > 0 ? program.lower[at] : program.upper[at];
    if (std::isinf(bound)) return false;
    earned += multiplier * bound;
    terms += std::abs(multiplier * bound);
    return true;
  };
  for (int32_t row = 0; row < program.matrix.rows; ++row) {
    if (!earns(program.Columns() + row, rows[row])) rows[row] = 0;
  }
  for (int32_t column = 0; column < program.Columns(); ++column) {
    const double multiplier = -program.matrix.ColumnDot(column, rows.data());
    if (!earns(column, multiplier)) stray += std::abs(multiplier) * (1 + std::abs(values[column]));
  }
  return earned > kNoise * terms ? stray / earned : kInfinity;
}

// A ray d has c·d < 0 and Pd = 0, and Md heads for no bound. Drops the variables' entries that do, and returns what the
// rows and the curvature could take away, as a share of the descent.
double RayFlaw(const AdmmProgram& program, const SplitPoint& point, Vector& ray) {
  const auto blocked = [&](int32_t at, double move) {
    return std::isfinite(move > 0 ? program.upper[at] : program.lower[at]);
  };
  for (int32_t column = 0; column < program.Columns(); ++column) {
    if (blocked(column, ray[column])) ray[column] = 0;
  }
  const double descent = -Dot(program.cost, ray);
  if (!(descent > kNoise * AbsoluteDot(program.cost, ray))) return kInfinity;
  double stray = 0;
  for (int32_t at = program.Columns(); at < program.Size(); ++at) {
    const double move = program.transposed.ColumnDot(at - program.Columns(), ray.data());
    if (blocked(at, move)) stray += std::abs(move) * (1 + std::abs(point.multipliers[at]));
  }
  for (int32_t column = 0; column < program.Columns(); ++column) {
    stray += std::abs(program.hessian.ColumnDot(column, ray.data()));
  }
  return stray / descent;
}

bool IsStill(const Vector& values, const Vector& move) { return MaxNorm(move) <= kStillMove * MaxNorm(values); }

}  // namespace

std::optional<Ending> DriftWatch::Inspect(const SplitPoint& point, const SplitPoint& move) {
  auto [ray, multipliers] = program_.Unstack(move);
  const double farkas_flaw = FarkasFlaw(program_, point.values, multipliers);
  if (farkas_flaw <= kPlausibleFlaw && context_.referee.AcceptsFarkas(multipliers)) return Ending::kAccepted;
  const double ray_flaw = RayFlaw(program_, point, ray);
  if (ray_flaw <= kPlausibleFlaw && context_.referee.AcceptsRay(ray)) return Ending::kAccepted;

  if (context_.settings.may_suspect) {
    infeasible_moves_ += farkas_flaw <= kConvincingFlaw || MaxNorm(point.multipliers) > kRunawayMultiplier;
    unbounded_moves_ += ray_flaw <= kConvincingFlaw || MaxNorm(point.values) > kRunawayValue;
    if (infeasible_moves_ >= kMovesToSuspect) return Ending::kLooksInfeasible;
    if (unbounded_moves_ >= kMovesToSuspect) return Ending::kLooksUnbounded;
  }
  const bool is_still = IsStill(point.values, move.values) && IsStill(point.multipliers, move.multipliers);
  still_moves_ = is_still ? still_moves_ + 1 : 0;
  if (still_moves_ >= kMovesToStall) return Ending::kStalled;
  return std::nullopt;
}

}  // namespace cleave

#include "core/model/program/certificate_cleaning.h"

#include "core/linalg/tracked_sum.h"
#include "core/model/program/certificate_check.h"

namespace cleave {
namespace {

// A sum this small beside its terms is meant to be zero.
constexpr double kNearlyZero = 1e-7;
constexpr double kSharpEnough = 1e-14;
constexpr int kMaxSharpeningSteps = 200;

// One column for each sum of Aᵀy that is nearly zero and could stray, holding its terms as shares of their magnitude.
SparseMatrix VanishingSums(const QuadraticProgram& program, const Vector& multipliers) {
  SparseMatrix sums = SparseMatrix::Zero(program.Rows(), 0);
  for (int32_t column = 0; column < program.Columns(); ++column) {
    if (std::isfinite(program.lower[column]) && std::isfinite(program.upper[column])) continue;
    const TrackedSum sum = TrackedColumnDot(program.matrix, column, multipliers);
    if (!(std::abs(sum.value) < kNearlyZero * sum.terms)) continue;
    program.matrix.ForColumn(column, [&](int32_t row, double value) {
      if (multipliers[row] != 0) sums.Add(row, value * multipliers[row] / sum.terms);
    });
    sums.EndColumn();
  }
  return sums;
}

// The factors f nearest to 1 that minimise ‖Sᵀf‖, by conjugate gradients on the normal equations.
Vector CancellingFactors(const SparseMatrix& sums) {
  Vector factors(sums.rows, 1);
  Vector gradient(sums.rows);
  Vector direction(sums.rows);
  Vector residual(sums.columns);
  Vector change(sums.columns);
  sums.TransposeTimes(factors, residual);
  double last_square = kInfinity;
  for (int step = 0; step < kMaxSharpeningSteps && MaxNorm(residual) > kSharpEnough; ++step) {
    sums.Times(residual, gradient);
    const double square = Dot(gradient, gradient);
    direction = Scaled(square / std::exchange(last_square, square), std::move(direction));
    AddScaled(direction, -1, gradient);
    sums.TransposeTimes(direction, change);
    const double length = square / Dot(change, change);
    if (!std::isfinite(length)) break;
    AddScaled(factors, length, direction);
    AddScaled(residual, length, change);
  }
  return factors;
}

}  // namespace

bool SharpenFarkas(const QuadraticProgram& program, Vector& multipliers) {
  const CertificateCheck check = CheckFarkas(program, multipliers);
  if (check.Passes()) return true;
  if (!(check.stray.size < std::min(kNearlyZero, check.margin))) return false;
  const Vector factors = CancellingFactors(VanishingSums(program, multipliers));
  for (size_t row = 0; row < multipliers.size(); ++row) multipliers[row] *= factors[row];
  NormaliseCertificate(multipliers);
  return CheckFarkas(program, multipliers).Passes();
}

}  // namespace cleave

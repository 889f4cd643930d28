#include "core/blocks/row_losses.h"

#include <cmath>

#include "core/base/vectorize.h"
#include "core/model/fit/fit_check.h"

// glibc has vector versions of these, but declares them only under -ffast-math, which would hide NaNs from our checks.
#if defined(__x86_64__) && !defined(__clang__) && defined(__GLIBC__) && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 235
extern "C" __attribute__((simd("notinbranch"))) double exp(double) noexcept;
extern "C" __attribute__((simd("notinbranch"))) double log1p(double) noexcept;
#endif

namespace cleave {
namespace {

CLEAVE_VECTORIZED double SquaredLosses(size_t count, const double* predictions, const double* targets,
                                       double* __restrict slopes, double* __restrict curvatures) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t row = 0; row < count; ++row) {
    slopes[row] = predictions[row] - targets[row];
    curvatures[row] = 1;
    sum += slopes[row] * slopes[row];
  }
  return sum / 2;
}

// Everything is written in e^−|margin|, which cannot overflow.
CLEAVE_VECTORIZED double LogisticLosses(size_t count, const double* predictions, const double* targets,
                                        double* __restrict slopes, double* __restrict curvatures) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t row = 0; row < count; ++row) {
    const double sign = 2 * targets[row] - 1;
    const double margin = sign * predictions[row];
    const double size = std::abs(margin);
    const double odds = exp(size > 100 ? -100 : -size);
    const double share = 1 / (1 + odds);
    const double unsaturated_odds = size > kSaturatedMargin ? 0 : odds;
    slopes[row] = -sign * share * (margin > 0 ? unsaturated_odds : 1);
    curvatures[row] = unsaturated_odds * share * share;
    sum += log1p(odds) + (size - margin) / 2;
  }
  return sum;
}

}  // namespace

double EvaluateLosses(Loss loss, std::span<const double> predictions, const double* targets, double* slopes,
                      double* curvatures) {
  const auto kernel = loss == Loss::kSquared ? SquaredLosses : LogisticLosses;
  return kernel(predictions.size(), predictions.data(), targets, slopes, curvatures);
}

}  // namespace cleave

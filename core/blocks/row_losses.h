#pragma once

#include <span>

#include "core/model/fit/fit_model.h"

namespace cleave {

// Returns the sum of the rows' losses, and writes each loss's first and second derivative in its prediction.
double EvaluateLosses(Loss loss, std::span<const double> predictions, const double* targets, double* slopes,
                      double* curvatures);

}  // namespace cleave

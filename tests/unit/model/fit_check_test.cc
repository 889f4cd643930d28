#include "core/model/fit/fit_check.h"

#include <gtest/gtest.h>

namespace cleave {
namespace {

// The rows (x, y) = (1, 2) and (−1, −2) give the loss (w − 2)²/2 + b²/2, with the identity as its curvature. With the
// penalty |w|/2 the minimum is 7/8, at w = 3/2.
Residuals CheckLasso(double weight, const Vector& step, double objective_error = 0) {
  const SymmetricMatrix identity{2, Array<double>(Vector{1, 0, 1})};
  const Vector point = {weight, 0};
  const Vector gradient = {weight - 2, 0};
  const Vector reach = {1, 1};
  const double objective = (weight - 2) * (weight - 2) / 2 + std::abs(weight) / 2 + objective_error;
  return CheckFit({Loss::kSquared, 0.5, 1}, {point, objective, gradient, identity, 1, step, reach});
}

TEST(CheckFit, TheExactStepGivesTheExactDistanceFromTheMinimum) {
  EXPECT_DOUBLE_EQ(CheckLasso(0, {1.5, 0}).gap, (2 - 0.875) / 2);
  EXPECT_DOUBLE_EQ(CheckLasso(-1, {2.5, 0}).gap, (5 - 0.875) / 5);
  EXPECT_EQ(CheckLasso(1.5, {0, 0}).gap, 0);
}

TEST(CheckFit, AWrongStepCannotShrinkTheGap) {
  const double true_gap = (1 - 0.875) / 1;
  for (double step = -3; step <= 3; step += 0.125) {
    EXPECT_GE(CheckLasso(1, {step, 0}).gap, true_gap) << step;
    EXPECT_EQ(CheckLasso(1, {step, 0.01}).gap, 1) << "the intercept's multiplier must be zero";
  }
}

TEST(CheckFit, ANaNIsNeverOptimal) {
  EXPECT_TRUE(IsOptimalFit(CheckLasso(1.5, {0, 0}), 1e-6));
  EXPECT_FALSE(IsOptimalFit(CheckLasso(1.5, {kUnknown, 0}), 1e-6));
  EXPECT_FALSE(IsOptimalFit(CheckLasso(1.5, {0, 0}, kUnknown), 1e-6));
}

}  // namespace
}  // namespace cleave

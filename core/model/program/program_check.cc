#include "core/model/program/program_check.h"

#include <optional>

#include "core/linalg/tracked_sum.h"

namespace cleave {
namespace {

constexpr double kMostForgivenTolerances = 100;

// A column's product with a vector as if in twice the precision, by carrying each operation's own error along.
double CompensatedDot(const SparseMatrix& matrix, int32_t column, const Vector& vector) {
  double sum = 0;
  double errors = 0;
  matrix.ForColumn(column, [&](int32_t row, double value) {
    const double term = std::fma(value, vector[row], 0);
    const double next = sum + term;
    const double taken = next - sum;
    errors += std::fma(value, vector[row], -term) + (sum - (next - taken)) + (term - taken);
    sum = next;
  });
  return sum + errors;
}

// What the 1 in "1 + size" stands for among costs: less, if the whole objective is written in small units.
double CostUnit(const QuadraticProgram& program) {
  const double largest = std::max(MaxNorm(program.cost), MaxNorm(program.hessian.values));
  return largest > 0 ? std::min(largest, 1.0) : 1;
}

class PointChecker {
 public:
  PointChecker(const QuadraticProgram& program, const PrimalDual& point, double tolerance)
      : program_(program),
        x_(point.x),
        y_(point.y),
        tolerance_(tolerance),
        largest_cost_(MaxNorm(program.cost)),
        unit_(CostUnit(program)) {}

  PointCheck Check() {
    const std::vector<TrackedSum> activities = TrackedProduct(program_.matrix, x_);
    for (int32_t row = 0; row < program_.Rows(); ++row) CheckRow(row, activities[row]);
    for (int32_t column = 0; column < program_.Columns(); ++column) CheckColumn(column);
    check_.objective = program_.constant + variable_objective_;
    // A large constant must not loosen the gap.
    const double scale = unit_ + std::min(std::abs(check_.objective), std::abs(variable_objective_));
    check_.complementarity.size = std::isfinite(gap_ + check_.objective) ? gap_ / scale : kInfinity;
    return check_;
  }

 private:
  double MostForgiven(double scale) const { return kMostForgivenTolerances * tolerance_ * scale; }

  // What remains of an error once the rounding of `sum` is taken off.
  double Unexplained(double error, const TrackedSum& sum, double scale) const {
    return std::max(std::abs(error) - std::min(sum.Rounding(), MostForgiven(scale)), 0.0);
  }

  void AddToGap(double term, int32_t index, bool is_row) {
    gap_ += term;
    check_.complementarity.Note(term, index, is_row);
  }

  void CheckRow(int32_t row, const TrackedSum& activity) {
    const double lower = program_.row_lower[row];
    const double upper = program_.row_upper[row];
    const double nearest = std::clamp(activity.value, lower, upper);
    const double scale = 1 + std::abs(nearest);
    check_.feasibility.Note(Unexplained(activity.value - nearest, activity, scale) / scale, row, true);
    if (activity.Rounding() > MostForgiven(scale)) {
      if (!rows_) rows_ = program_.matrix.Transposed();
      const double exact = CompensatedDot(*rows_, row, x_);
      check_.feasibility.Note(Unexplained(exact - std::clamp(exact, lower, upper), activity, scale) / scale, row, true);
    }

    const double dual = ClipPrice(y_[row], lower, upper);
    check_.dual_signs.Note(std::abs(y_[row] - dual) / (unit_ + largest_cost_), row, true);
    y_[row] = dual;
    if (dual == 0) return;
    AddToGap(std::abs(dual) * Unexplained(activity.value - PricedBound(dual, lower, upper), activity, scale), row,
             true);
  }

  void CheckColumn(int32_t column) {
    const double value = x_[column];
    const double lower = program_.lower[column];
    const double upper = program_.upper[column];
    const double cost = program_.cost[column];
    check_.bounds.Note(std::abs(value - std::clamp(value, lower, upper)), column, false);

    const TrackedSum curvature = TrackedColumnDot(program_.hessian, column, x_);
    const TrackedSum prices = TrackedColumnDot(program_.matrix, column, y_);
    variable_objective_ += value * (cost + curvature.value / 2);
    TrackedSum reduced{cost + curvature.value - prices.value, std::abs(cost) + curvature.terms + prices.terms};
    // Duals can be huge and cancel, so their terms count for no more than the costs do.
    const double scale =
        unit_ + std::max({std::abs(cost), std::abs(curvature.value), std::min(prices.terms, largest_cost_)});
    if (reduced.Rounding() > MostForgiven(scale)) {
      reduced.value = cost + CompensatedDot(program_.hessian, column, x_) - CompensatedDot(program_.matrix, column, y_);
    }
    const double size = Unexplained(reduced.value, reduced, scale);
    if (size == 0) return;

    // A reduced cost within tolerance need not be put down to a bound that is far away.
    const double distance = std::abs(value - PricedBound(reduced.value, lower, upper));
    const bool is_residual = !std::isfinite(distance) || (size <= tolerance_ * scale && std::abs(value) < distance);
    if (is_residual) check_.stationarity.Note(size / scale, column, false);
    AddToGap(size * (is_residual ? std::abs(value) : distance), column, false);
  }

  const QuadraticProgram& program_;
  const Vector& x_;
  Vector y_;
  double tolerance_;
  double largest_cost_;
  double unit_;
  // The transposed matrix, once a row has needed it.
  std::optional<SparseMatrix> rows_;
  double variable_objective_ = 0;
  double gap_ = 0;
  PointCheck check_;
};

}  // namespace

PointCheck CheckPoint(const QuadraticProgram& program, const PrimalDual& point, double tolerance) {
  return PointChecker(program, point, tolerance).Check();
}

}  // namespace cleave

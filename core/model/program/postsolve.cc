#include "core/linalg/gather.h"
#include "core/model/program/certificate_check.h"
#include "core/model/program/presolve.h"

namespace cleave {
namespace {

// Gives each slack column the value that brings its row to side(row), and passes it through clip(column, value). A
// slack may stand in the row of one removed before it, so they go in reverse.
void SolveSlacks(const Postsolve& postsolve, const SparseMatrix& matrix, Vector& x, auto side, auto clip) {
  if (postsolve.slack_columns.empty()) return;
  Vector activities(matrix.rows);
  matrix.Times(x, activities);
  for (auto slack = postsolve.slack_columns.rbegin(); slack != postsolve.slack_columns.rend(); ++slack) {
    const double value = x[slack->column] =
        clip(slack->column, (side(slack->row) - activities[slack->row]) / slack->entry);
    matrix.ForColumn(slack->column, [&](int32_t row, double entry) { activities[row] += entry * value; });
  }
}

// Where a column's reduced cost points to a bound that was a row, it becomes that row's dual.
void PriceBoundRows(const Postsolve& postsolve, const QuadraticProgram& original, Vector& y, auto gradient) {
  for (auto bound = postsolve.bound_rows.rbegin(); bound != postsolve.bound_rows.rend(); ++bound) {
    const double reduced_cost = gradient(bound->column) - original.matrix.ColumnDot(bound->column, y.data());
    if (reduced_cost > 0 ? bound->gave_lower : bound->gave_upper) y[bound->row] += reduced_cost / bound->entry;
  }
}

}  // namespace

PrimalDual Postsolve::RestorePoint(const QuadraticProgram& original, const PrimalDual& reduced) const {
  PrimalDual point{fixed_values, Vector(original.Rows())};
  const auto clip = [&](int32_t column, double value) {
    return std::clamp(value, original.lower[column], original.upper[column]);
  };
  for (size_t at = 0; at < kept_columns.size(); ++at) point.x[kept_columns[at]] = clip(kept_columns[at], reduced.x[at]);
  SolveSlacks(*this, original.matrix, point.x, [&](int32_t row) { return original.row_lower[row]; }, clip);

  Scatter(reduced.y, kept_rows, point.y);
  for (const SlackColumn& slack : slack_columns) point.y[slack.row] += slack.dual;
  PriceBoundRows(*this, original, point.y, [&](int32_t column) {
    return original.cost[column] + original.hessian.ColumnDot(column, point.x.data());
  });
  return point;
}

Vector Postsolve::RestoreFarkas(const QuadraticProgram& original, const Vector& reduced) const {
  Vector multipliers(original.Rows());
  Scatter(reduced, kept_rows, multipliers);
  PriceBoundRows(*this, original, multipliers, [](int32_t) { return 0.0; });
  return multipliers;
}

Vector Postsolve::RestoreRay(const QuadraticProgram& original, const Vector& reduced) const {
  Vector direction(original.Columns());
  const auto clip = [&](int32_t column, double step) {
    return ClipDirection(step, original.lower[column], original.upper[column]);
  };
  for (size_t at = 0; at < kept_columns.size(); ++at) direction[kept_columns[at]] = clip(kept_columns[at], reduced[at]);
  SolveSlacks(*this, original.matrix, direction, [](int32_t) { return 0.0; }, clip);
  return direction;
}

PrimalDual Postsolve::ReducePoint(PrimalDual point) const {
  for (const SlackColumn& slack : slack_columns) point.y[slack.row] -= slack.dual;
  return {Gather(point.x, kept_columns), Gather(point.y, kept_rows)};
}

}  // namespace cleave

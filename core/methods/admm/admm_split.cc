#include "core/methods/admm/admm_split.h"

namespace cleave {
namespace {

Vector Joined(Vector first, const Vector& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

SplitPoint Difference(SplitPoint to, const SplitPoint& from) {
  AddScaled(to.values, -1, from.values);
  AddScaled(to.multipliers, -1, from.multipliers);
  return to;
}

AdmmProgram::AdmmProgram(const QuadraticProgram& program)
    : hessian(program.hessian),
      matrix(program.matrix),
      transposed(program.matrix.Transposed()),
      constant(program.constant),
      cost(program.cost),
      lower(Joined(program.lower, program.row_lower)),
      upper(Joined(program.upper, program.row_upper)) {}

void AdmmProgram::FillRows(std::span<double> stacked) const {
  transposed.TransposeTimes(stacked.first(Columns()), stacked.subspan(Columns()));
}

Vector AdmmProgram::Gradient(std::span<const double> x) const {
  Vector gradient(Columns());
  hessian.TransposeTimes(x, gradient);
  AddScaled(gradient, 1, cost);
  return gradient;
}

double AdmmProgram::Objective(std::span<const double> x) const {
  return constant + (Dot(cost, x) + Dot(Gradient(x), x)) / 2;
}

SplitPoint AdmmProgram::ColdStart() const {
  SplitPoint point{Vector(Size()), Vector(Size())};
  for (int32_t at = 0; at < Size(); ++at) point.values[at] = Project(0, lower[at], upper[at]);
  return point;
}

SplitPoint AdmmProgram::Stack(const PrimalDual& point) const {
  SplitPoint stacked{point.x, Joined(Gradient(point.x), point.y)};
  stacked.values.resize(Size());
  FillRows(stacked.values);
  for (int32_t at = 0; at < Size(); ++at) {
    double& multiplier = stacked.multipliers[at];
    if (at < Columns()) multiplier -= matrix.ColumnDot(at, point.y.data());
    if (std::isinf(multiplier > 0 ? lower[at] : upper[at])) multiplier = 0;
    stacked.values[at] = Project(stacked.values[at], lower[at], upper[at]);
  }
  return stacked;
}

PrimalDual AdmmProgram::Unstack(const SplitPoint& point) const {
  return {Vector(point.values.begin(), point.values.begin() + Columns()),
          Vector(point.multipliers.begin() + Columns(), point.multipliers.end())};
}

}  // namespace cleave

#include "core/methods/admm/admm_conjugate_gradient.h"

#include <utility>

namespace cleave {
namespace {

constexpr double kReduction = 0.02;
constexpr int kMaxSteps = 500;

}  // namespace

ConjugateGradient::ConjugateGradient(const AdmmProgram& program, const StopSignal& stop)
    : program_(program),
      stop_(stop),
      penalties_(program.Size()),
      preconditioner_(program.Columns()),
      answer_(program.Columns()),
      residual_(program.Columns()),
      direction_(program.Columns()),
      product_(program.Columns()),
      row_product_(program.matrix.rows) {}

void ConjugateGradient::SetDiagonal(std::span<const double> diagonal) {
  const int32_t columns = program_.Columns();
  for (int32_t at = 0; at < program_.Size(); ++at) penalties_[at] = at < columns ? diagonal[at] : 1 / diagonal[at];
  for (int32_t column = 0; column < columns; ++column) {
    double sum = penalties_[column];
    program_.hessian.ForColumn(column, [&](int32_t row, double value) { sum += row == column ? value : 0; });
    program_.matrix.ForColumn(column,
                              [&](int32_t row, double value) { sum += penalties_[columns + row] * value * value; });
    preconditioner_[column] = 1 / sum;
  }
}

void ConjugateGradient::Multiply(const Vector& vector, std::span<const double> offset) {
  const int32_t columns = program_.Columns();
  for (int32_t row = 0; row < program_.matrix.rows; ++row) {
    const double activity = program_.transposed.ColumnDot(row, vector.data());
    row_product_[row] = penalties_[columns + row] * (offset.empty() ? activity : activity - offset[row]);
  }
  for (int32_t column = 0; column < columns; ++column) {
    product_[column] = penalties_[column] * vector[column] + program_.hessian.ColumnDot(column, vector.data()) +
                       program_.matrix.ColumnDot(column, row_product_.data());
  }
}

double ConjugateGradient::PreconditionedSquare() const {
  double sum = 0;
  for (size_t at = 0; at < residual_.size(); ++at) sum += preconditioner_[at] * residual_[at] * residual_[at];
  return sum;
}

void ConjugateGradient::Solve(std::span<double> vector) {
  const int32_t columns = program_.Columns();
  const std::span<double> rows = vector.subspan(columns);
  Multiply(answer_, rows);
  for (int32_t at = 0; at < columns; ++at) {
    residual_[at] = vector[at] - product_[at];
    direction_[at] = preconditioner_[at] * residual_[at];
  }
  double square = PreconditionedSquare();
  const double goal = kReduction * kReduction * square;
  for (int step = 0; step < kMaxSteps && square > goal; ++step) {
    stop_.ThrowIfRaised();
    Multiply(direction_, {});
    const double curvature = Dot(direction_, product_);
    if (!(curvature > 0)) break;
    AddScaled(answer_, square / curvature, direction_);
    AddScaled(residual_, -square / curvature, product_);
    const double previous = std::exchange(square, PreconditionedSquare());
    const double ratio = square / previous;
    for (int32_t at = 0; at < columns; ++at) {
      direction_[at] = preconditioner_[at] * residual_[at] + ratio * direction_[at];
    }
  }
  std::ranges::copy(answer_, vector.begin());
  for (int32_t row = 0; row < program_.matrix.rows; ++row) {
    rows[row] = penalties_[columns + row] * (program_.transposed.ColumnDot(row, answer_.data()) - rows[row]);
  }
}

}  // namespace cleave

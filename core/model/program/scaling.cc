#include "core/model/program/scaling.h"

#include <bit>
#include <cstdint>

namespace cleave {
namespace {

constexpr int kGeometricPasses = 2;
constexpr int kRuizPasses = 4;
// An entry smaller than this share of its row or column is likely noise, and does not pull the scaling further.
constexpr double kLeastTellingEntry = 1e-6;
constexpr double kLeastTellingCost = 1e-12;

// The power of two nearest to a positive number, kept far from overflow.
double PowerOfTwo(double value) {
  constexpr uint64_t kExponentBits = uint64_t{0x7FF} << 52;
  return std::bit_cast<double>(std::bit_cast<uint64_t>(std::clamp(value, 1e-100, 1e100) * std::sqrt(2.0)) &
                               kExponentBits);
}

// Calls visit(row, column, magnitude) for each entry of diag(rows) matrix diag(columns).
void ForScaledEntries(const SparseMatrix& matrix, const Vector& rows, const Vector& columns, auto visit) {
  for (int32_t column = 0; column < matrix.columns; ++column) {
    const double factor = columns[column];
    matrix.ForColumn(column,
                     [&](int32_t row, double value) { visit(row, column, std::abs(value) * rows[row] * factor); });
  }
}

void NormaliseRows(const QuadraticProgram& program, Scaling& scaling) {
  Vector largest(program.Rows());
  ForScaledEntries(program.matrix, scaling.rows, scaling.columns,
                   [&](int32_t row, int32_t, double size) { largest[row] = std::max(largest[row], size); });
  for (int32_t row = 0; row < program.Rows(); ++row) scaling.rows[row] /= largest[row] > 0 ? largest[row] : 1;
}

// By the geometric mean of the objective's coefficients, so that a few huge penalty costs do not shrink all the others
// to nothing. It is taken over binary exponents, which round the same on every machine.
void NormaliseObjective(const QuadraticProgram& program, Scaling& scaling) {
  Vector sizes(program.Columns());
  for (int32_t column = 0; column < program.Columns(); ++column) {
    sizes[column] = std::abs(program.cost[column]) * scaling.columns[column];
  }
  ForScaledEntries(program.hessian, scaling.columns, scaling.columns,
                   [&](int32_t, int32_t column, double size) { sizes[column] = std::max(sizes[column], size); });
  const double noise = kLeastTellingCost * MaxNorm(sizes);
  double exponents = 0;
  double count = 0;
  for (const double size : sizes) {
    if (!(size > noise)) continue;
    exponents += std::ilogb(size) + 0.5;
    ++count;
  }
  scaling.objective = count > 0 ? std::ldexp(1.0, -static_cast<int>(std::lround(exponents / count))) : 1;
}

void RuizPass(const QuadraticProgram& program, Scaling& scaling) {
  Vector rows(program.Rows());
  Vector columns(program.Columns());
  ForScaledEntries(program.matrix, scaling.rows, scaling.columns, [&](int32_t row, int32_t column, double size) {
    rows[row] = std::max(rows[row], size);
    columns[column] = std::max(columns[column], size);
  });
  ForScaledEntries(program.hessian, scaling.columns, scaling.columns, [&](int32_t, int32_t column, double size) {
    columns[column] = std::max(columns[column], scaling.objective * size);
  });
  for (size_t at = 0; at < rows.size(); ++at) scaling.rows[at] /= rows[at] > 0 ? std::sqrt(rows[at]) : 1;
  for (size_t at = 0; at < columns.size(); ++at) scaling.columns[at] /= columns[at] > 0 ? std::sqrt(columns[at]) : 1;
}

// Centres the magnitudes in each row, and then in each linear column, on 1. Ruiz's method alone would stop at any
// scaling with a largest entry of 1, however small the others.
void GeometricPass(const QuadraticProgram& program, Scaling& scaling) {
  for (const bool by_row : {true, false}) {
    Vector& factors = by_row ? scaling.rows : scaling.columns;
    Vector largest(factors.size());
    Vector smallest(factors.size(), kInfinity);
    ForScaledEntries(program.matrix, scaling.rows, scaling.columns, [&](int32_t row, int32_t column, double size) {
      const int32_t at = by_row ? row : column;
      largest[at] = std::max(largest[at], size);
      smallest[at] = std::min(smallest[at], size);
    });
    for (size_t at = 0; at < factors.size(); ++at) {
      if (largest[at] > 0 && (by_row || program.hessian.ColumnSize(at) == 0)) {
        factors[at] /= std::sqrt(largest[at] * std::max(smallest[at], kLeastTellingEntry * largest[at]));
      }
    }
  }
}

void ScaleMatrix(SparseMatrix& matrix, const Vector& rows, const Vector& columns, double factor) {
  for (int32_t column = 0; column < matrix.columns; ++column) {
    for (int32_t at = matrix.starts[column]; at < matrix.starts[column + 1]; ++at) {
      matrix.values[at] *= rows[matrix.indices[at]] * columns[column] * factor;
    }
  }
}

void Apply(const Scaling& scaling, QuadraticProgram& program) {
  ScaleMatrix(program.matrix, scaling.rows, scaling.columns, 1);
  ScaleMatrix(program.hessian, scaling.columns, scaling.columns, scaling.objective);
  program.constant *= scaling.objective;
  for (int32_t column = 0; column < program.Columns(); ++column) {
    program.cost[column] *= scaling.columns[column] * scaling.objective;
    program.lower[column] /= scaling.columns[column];
    program.upper[column] /= scaling.columns[column];
  }
  for (int32_t row = 0; row < program.Rows(); ++row) {
    program.row_lower[row] *= scaling.rows[row];
    program.row_upper[row] *= scaling.rows[row];
  }
}

}  // namespace

Vector Scaling::UnscaleX(Vector x) const {
  for (size_t at = 0; at < x.size(); ++at) x[at] *= columns[at];
  return x;
}

Vector Scaling::UnscaleY(Vector y) const {
  for (size_t at = 0; at < y.size(); ++at) y[at] *= rows[at] / objective;
  return y;
}

PrimalDual Scaling::ScalePoint(PrimalDual point) const {
  for (size_t at = 0; at < point.x.size(); ++at) point.x[at] /= columns[at];
  for (size_t at = 0; at < point.y.size(); ++at) point.y[at] *= objective / rows[at];
  return point;
}

Scaling Equilibrate(QuadraticProgram& program) {
  Scaling scaling{Vector(program.Rows(), 1), Vector(program.Columns(), 1)};
  for (int pass = 0; pass < kGeometricPasses; ++pass) GeometricPass(program, scaling);
  NormaliseRows(program, scaling);
  NormaliseObjective(program, scaling);
  for (int pass = 0; pass < kRuizPasses; ++pass) RuizPass(program, scaling);
  NormaliseObjective(program, scaling);
  for (double& factor : scaling.rows) factor = PowerOfTwo(factor);
  for (double& factor : scaling.columns) factor = PowerOfTwo(factor);
  scaling.objective = PowerOfTwo(scaling.objective);
  Apply(scaling, program);
  return scaling;
}

}  // namespace cleave

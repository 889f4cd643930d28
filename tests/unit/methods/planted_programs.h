// Random programs built around an answer. The data are small integers, so the answer is exact until rows are scaled.
#pragma once

#include <random>
#include <vector>

#include "core/model/program/quadratic_program.h"
#include "core/model/result.h"

namespace cleave {

using DenseRows = std::vector<Vector>;

struct Range {
  double lower = -kInfinity;
  double upper = kInfinity;
};

struct DenseProgram {
  Vector cost;
  std::vector<Range> bounds;
  DenseRows matrix;
  std::vector<Range> row_bounds;
  // Empty for a linear program.
  DenseRows hessian;

  QuadraticProgram Sparse() const {
    QuadraticProgram program{
        .cost = cost, .hessian = Compress(hessian, cost.size()), .matrix = Compress(matrix, matrix.size())};
    for (const Range& range : bounds) {
      program.lower.push_back(range.lower);
      program.upper.push_back(range.upper);
    }
    for (const Range& range : row_bounds) {
      program.row_lower.push_back(range.lower);
      program.row_upper.push_back(range.upper);
    }
    return program;
  }

  // Px.
  Vector Curvature(const Vector& x) const {
    Vector product(cost.size());
    for (size_t row = 0; row < hessian.size(); ++row) product[row] = Dot(hessian[row], x);
    return product;
  }
  // Aᵀy.
  Vector Prices(const Vector& y) const {
    Vector product(cost.size());
    for (size_t row = 0; row < matrix.size(); ++row) AddScaled(product, y[row], matrix[row]);
    return product;
  }
  double Objective(const Vector& x) const { return Dot(cost, x) + Dot(Curvature(x), x) / 2; }

 private:
  SparseMatrix Compress(const DenseRows& dense, size_t rows) const {
    std::vector<SparseEntry> entries;
    for (int32_t row = 0; row < std::ssize(dense); ++row) {
      for (int32_t column = 0; column < std::ssize(cost); ++column) {
        entries.push_back({row, column, dense[row][column]});
      }
    }
    return SparseMatrix::FromEntries(static_cast<int32_t>(rows), static_cast<int32_t>(cost.size()), entries);
  }
};

struct Planted {
  DenseProgram program;
  // If the status is `optimal`.
  double objective = 0;
};

class Planter {
 public:
  explicit Planter(uint32_t seed) : random_(seed) {}

  // Rows are multiplied by powers of ten up to ±`decades`.
  Planted Plant(Status status, bool is_quadratic, int decades) {
    const int columns = Integer(1, Integer(0, 3) == 0 ? 40 : 10);
    x_ = Integers(columns, 5);
    ray_ = status == Status::kUnbounded ? Integers(columns, 2) : Vector(columns);
    if (status == Status::kUnbounded) ray_[0] = Integer(0, 1) == 0 ? 1 : -1;
    AddRows(Integer(0, columns + 3));
    if (is_quadratic) AddHessian();

    const Vector y = Integers(std::ssize(program_.matrix), 3);
    Vector z = Integers(columns, 3);
    for (size_t row = 0; row < y.size(); ++row) {
      program_.row_bounds.push_back(Around(Dot(program_.matrix[row], x_), y[row], Dot(program_.matrix[row], ray_)));
    }
    for (int column = 0; column < columns; ++column) {
      program_.bounds.push_back(Around(x_[column], z[column], ray_[column]));
    }
    AddScaled(z, 1, program_.Prices(y));
    program_.cost = z;
    AddScaled(program_.cost, -1, program_.Curvature(x_));

    if (status == Status::kUnbounded) program_.cost[0] -= ray_[0] * (Dot(program_.cost, ray_) + Integer(1, 3));
    if (status == Status::kInfeasible) {
      // So far z·x ≥ z·x₀ at every feasible x. The costs are arbitrary, so the dual is often infeasible too.
      program_.matrix.push_back(z);
      program_.row_bounds.push_back({.upper = Dot(z, x_) - Integer(1, 3)});
      program_.cost = Integers(columns, 3);
    }
    ScaleRows(decades);
    return {program_, program_.Objective(x_)};
  }

 private:
  int Integer(int least, int most) { return least + static_cast<int>(random_() % (most - least + 1)); }

  // Over a third are zero.
  Vector Integers(int64_t count, int most) {
    Vector values(count);
    for (double& value : values) value = Integer(0, 2) == 0 ? 0 : Integer(-most, most);
    return values;
  }

  // Of up to `most` entries. Half the time, or if `must_be_level`, its product with the ray is zero.
  Vector Row(int most, bool must_be_level) {
    Vector row(x_.size());
    for (int count = Integer(0, most); count > 0; --count) row[random_() % row.size()] = Integer(-4, 4);
    if (must_be_level || Integer(0, 1) == 0) row[0] -= ray_[0] * Dot(row, ray_);
    return row;
  }

  void AddRows(int rows) {
    program_.cost.resize(x_.size());
    for (int count = 0; count < rows; ++count) {
      Vector row = Row(8, false);
      if (count > 0 && Integer(0, 5) == 0) {
        row = program_.matrix[Integer(0, count - 1)];
        const double factor = Integer(-1, 1);
        AddScaled(row, factor, program_.matrix[Integer(0, count - 1)]);
      }
      program_.matrix.push_back(row);
    }
  }

  // A sum of squares, usually singular.
  void AddHessian() {
    program_.hessian.assign(x_.size(), Vector(x_.size()));
    for (int count = Integer(1, static_cast<int>(x_.size())); count > 0; --count) {
      const Vector root = Row(3, true);
      for (size_t at = 0; at < root.size(); ++at) AddScaled(program_.hessian[at], root[at], root);
    }
  }

  // Bounds of any type that hold `value`, bind where `price` points, and are absent where `step` heads.
  Range Around(double value, double price, double step) {
    const auto room = [&] { return Integer(0, 1) == 0 ? kInfinity : Integer(0, 2); };
    Range range{price > 0 ? value : value - room(), price < 0 ? value : value + room()};
    if (Integer(0, 7) == 0) range = {value, value};
    if (step > 0) range.upper = kInfinity;
    if (step < 0) range.lower = -kInfinity;
    return range;
  }

  void ScaleRows(int decades) {
    for (size_t row = 0; row < program_.matrix.size(); ++row) {
      const double factor = std::pow(10.0, Integer(-decades, decades));
      program_.matrix[row] = Scaled(factor, program_.matrix[row]);
      program_.row_bounds[row].lower *= factor;
      program_.row_bounds[row].upper *= factor;
    }
  }

  std::mt19937 random_;
  DenseProgram program_;
  Vector x_;
  Vector ray_;
};

}  // namespace cleave

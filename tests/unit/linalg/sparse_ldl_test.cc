#include "core/linalg/sparse_ldl.h"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <random>

#include "core/base/parallel.h"

namespace cleave {
namespace {

struct Shape {
  int32_t positive = 0;
  int32_t negative = 0;
  int32_t border = 0;
  // Entries drawn above each diagonal entry.
  int32_t draws = 0;
  // Whether the first block is diagonal, as in a linear program.
  bool linear = false;
  // The indices before the border fall into this many groups that only the border joins.
  int32_t groups = 1;

  int32_t Eliminated() const { return positive + negative; }
  int32_t Size() const { return Eliminated() + border; }
};

// Each diagonal block is diagonally dominant by a margin of 1, so no pivot is smaller than 1.
SparseMatrix RandomUpper(const Shape& shape, uint32_t seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<SparseEntry> entries;
  Vector diagonal(shape.Size(), 1);
  for (int32_t column = shape.linear ? shape.positive : 0; column < shape.Size(); ++column) {
    const int32_t limit = shape.linear && column < shape.Eliminated() ? shape.positive : column;
    for (int32_t draw = 0; draw < shape.draws && limit > 0; ++draw) {
      const auto row = static_cast<int32_t>(random() % limit);
      if (column < shape.Eliminated() && (column - row) % shape.groups != 0) continue;
      entries.push_back({row, column, uniform(random)});
      if ((row < shape.positive) != (column < shape.positive)) continue;
      ++diagonal[row];
      ++diagonal[column];
    }
  }
  for (int32_t k = 0; k < shape.Size(); ++k) entries.push_back({k, k, k < shape.positive ? diagonal[k] : -diagonal[k]});
  return SparseMatrix::FromEntries(shape.Size(), shape.Size(), entries);
}

Vector Waves(int32_t size) {
  Vector vector(size);
  for (int32_t k = 0; k < size; ++k) vector[k] = std::sin(k + 1);
  return vector;
}

Vector SymmetricTimes(const SparseMatrix& upper, const Vector& vector) {
  Vector product(vector.size());
  for (int32_t column = 0; column < upper.columns; ++column) {
    upper.ForColumn(column, [&](int32_t row, double value) {
      product[row] += value * vector[column];
      if (row != column) product[column] += value * vector[row];
    });
  }
  return product;
}

// By dense Gaussian elimination in the given order.
Vector DenseSchurComplement(const SparseMatrix& upper, int32_t eliminated) {
  std::vector<Vector> columns(upper.columns, Vector(upper.columns));
  for (int32_t j = 0; j < upper.columns; ++j) {
    upper.ForColumn(j, [&](int32_t i, double value) { columns[i][j] = value; });
  }
  for (int32_t k = 0; k < eliminated; ++k) {
    for (int32_t j = k + 1; j < upper.columns; ++j) {
      const double multiplier = columns[k][j] / columns[k][k];
      if (multiplier == 0) continue;
      for (int32_t i = j; i < upper.columns; ++i) columns[j][i] -= multiplier * columns[k][i];
    }
  }
  Vector packed;
  for (int32_t j = eliminated; j < upper.columns; ++j) {
    for (int32_t i = eliminated; i <= j; ++i) packed.push_back(columns[i][j]);
  }
  return packed;
}

void ExpectNear(std::span<const double> actual, std::span<const double> expected) {
  ASSERT_EQ(actual.size(), expected.size());
  for (size_t k = 0; k < actual.size(); ++k) ASSERT_NEAR(actual[k], expected[k], 1e-9) << "at " << k;
}

// Checks that the halves of a solve recover a known solution, and that the border's right side agrees with S.
void ExpectSolves(SparseLdl& ldl, const SparseMatrix& upper, const Shape& shape) {
  const Vector solution = Waves(shape.Size());
  Vector vector = SymmetricTimes(upper, solution);
  ldl.Forward(vector);
  const Vector schur = ldl.SchurComplement();
  Vector reduced(shape.border);
  for (int32_t j = 0, at = 0; j < shape.border; ++j) {
    for (int32_t i = 0; i <= j; ++i, ++at) {
      reduced[i] += schur[at] * solution[shape.Eliminated() + j];
      if (i != j) reduced[j] += schur[at] * solution[shape.Eliminated() + i];
    }
  }
  ExpectNear(std::span(vector).last(shape.border), reduced);
  std::copy(solution.end() - shape.border, solution.end(), vector.end() - shape.border);
  ldl.Backward(vector);
  ExpectNear(vector, solution);
}

TEST(SparseLdlTest, AgreesWithDenseElimination) {
  const StopSignal stop;
  const Shape shapes[] = {{0, 0, 0, 0},     {0, 0, 5, 2},      {1, 0, 0, 0},           {0, 7, 0, 2},
                          {9, 4, 2, 0},     {40, 0, 0, 2},     {30, 20, 0, 1},         {30, 20, 6, 2},
                          {60, 40, 0, 40},  {150, 100, 30, 4}, {200, 90, 11, 9, true}, {90, 60, 140, 30, false, 3},
                          {130, 70, 9, 200}};
  uint32_t seed = 0;
  for (const Shape& shape : shapes) {
    SCOPED_TRACE(++seed);
    SparseMatrix upper = RandomUpper(shape, seed);
    SparseLdl ldl(upper, shape.positive, shape.border, stop);
    const Vector least(shape.Eliminated(), 1);
    ASSERT_EQ(ldl.Factor(upper.values, least), 0);
    ExpectSolves(ldl, upper, shape);
    for (double& value : upper.values) value *= 3;
    ASSERT_EQ(ldl.Factor(upper.values, least), 0);
    ExpectNear(ldl.SchurComplement(), DenseSchurComplement(upper, shape.Eliminated()));
    ExpectSolves(ldl, upper, shape);
  }
}

TEST(SparseLdlTest, GivesTheSameBitsOnAnyTeam) {
  const StopSignal stop;
  for (const Shape& shape :
       {Shape{900, 600, 20, 14}, Shape{3000, 1200, 0, 14, true}, Shape{1500, 900, 40, 60, false, 6}}) {
    const SparseMatrix upper = RandomUpper(shape, 1);
    const auto results = [&](int threads) {
      Vector vector = Waves(shape.Size());
      WithThreads(threads, [&] {
        SparseLdl ldl(upper, shape.positive, shape.border, stop);
        ASSERT_EQ(ldl.Factor(upper.values, Vector(shape.Size(), 1)), 0);
        ExpectSolves(ldl, upper, shape);
        ldl.Forward(vector);
        ldl.Backward(vector);
        for (const double value : ldl.SchurComplement()) vector.push_back(value);
      });
      return vector;
    };
    EXPECT_TRUE(results(1) == results(3));
  }
}

// The seven-point Laplacian on a cube, plus the identity. Nested dissection suits it better than minimum degree,
// which leaves about 1.86 million entries.
TEST(SparseLdlTest, DissectsMeshesAlikeWhenSeveralAreOrderedAtOnce) {
  constexpr int32_t kSide = 24;
  const Shape shape{kSide * kSide * kSide};
  SparseMatrix upper = SparseMatrix::Zero(shape.Size(), 0);
  for (int32_t k = 0; k < shape.Size(); ++k) {
    for (const int32_t step : {kSide * kSide, kSide, 1}) {
      if (k / step % kSide > 0) upper.Add(k - step, -1);
    }
    upper.Add(k, 7);
    upper.EndColumn();
  }
  const StopSignal stop;
  std::vector<Vector> solutions(2, SymmetricTimes(upper, Waves(shape.Size())));
  WithThreads(3, [&] {
    ParallelFor(2, [&](int64_t k) {
      SparseLdl ldl(upper, shape.positive, 0, stop);
      EXPECT_LT(ldl.cost().entries, 1.7e6);
      ASSERT_EQ(ldl.Factor(upper.values, Vector(shape.Size(), 1)), 0);
      ldl.Solve(solutions[k]);
    });
  });
  ExpectNear(solutions[0], Waves(shape.Size()));
  EXPECT_TRUE(solutions[0] == solutions[1]);
}

SparseMatrix Constant(int32_t size, double value) {
  SparseMatrix upper = SparseMatrix::Zero(size, 0);
  for (int32_t column = 0; column < size; ++column) {
    for (int32_t row = 0; row <= column; ++row) upper.Add(row, value);
    upper.EndColumn();
  }
  return upper;
}

TEST(SparseLdlTest, CountsTheEntriesOfAFullFactor) {
  const StopSignal stop;
  EXPECT_EQ(SparseLdl(Constant(50, 1), 50, 0, stop).cost().entries, 50 * 49 / 2);
  EXPECT_EQ(SparseLdl(Constant(50, 1), 40, 10, stop).cost().entries, 50 * 49 / 2 - 10 * 9 / 2);
}

// ±(2⁴⁰·11ᵀ + 10⁻¹³·I) rounds to rank one, so every pivot after the first cancels.
TEST(SparseLdlTest, ReplacesPivotsThatCancel) {
  const StopSignal stop;
  for (const int32_t size : {3, 200}) {
    for (const double sign : {1.0, -1.0}) {
      const SparseMatrix upper = Constant(size, sign * 0x1p40);
      SparseLdl ldl(upper, sign > 0 ? size : 0, 0, stop);
      EXPECT_EQ(ldl.Factor(upper.values, Vector(size, 1e-13)), size - 1);
      const Vector right_side = Waves(size);
      Vector solution = right_side;
      ldl.Solve(solution);
      // The two terms that cancel have the size 2⁴¹ together, and the pivot becomes 10⁻¹⁴ of that.
      for (int32_t k = 1; k < size; ++k) {
        EXPECT_NEAR(solution[k], sign * (right_side[k] - right_side[0]) / (1e-14 * 0x1p41), 1e-6) << k;
      }
      double curvature = 0;
      for (int32_t k = 0; k < size; ++k) curvature += right_side[k] * solution[k];
      EXPECT_GT(sign * curvature, 0);
    }
  }
}

TEST(SparseLdlTest, RecoversFromAPivotThatIsNotFinite) {
  const StopSignal stop;
  for (const Shape& shape : {Shape{20, 10, 0, 1}, Shape{80, 50, 0, 50}}) {
    const SparseMatrix upper = RandomUpper(shape, 2);
    SparseLdl ldl(upper, shape.positive, 0, stop);
    const Vector least(shape.Size(), 1);
    for (const double bad : {std::numeric_limits<double>::quiet_NaN(), std::numeric_limits<double>::infinity()}) {
      Vector values = upper.values;
      values[values.size() / 2] = bad;
      EXPECT_EQ(ldl.Factor(values, least), -1);
    }
    ASSERT_EQ(ldl.Factor(upper.values, least), 0);
    ExpectSolves(ldl, upper, shape);
  }
}

TEST(SparseLdlTest, Stops) {
  for (const Shape& shape : {Shape{20, 10, 0, 1}, Shape{80, 50, 0, 50}}) {
    StopSignal stop;
    const SparseMatrix upper = RandomUpper(shape, 3);
    SparseLdl ldl(upper, shape.positive, 0, stop);
    stop.Cancel();
    EXPECT_THROW(ldl.Factor(upper.values, Vector(shape.Size(), 1)), Stopped);
    EXPECT_THROW(SparseLdl(upper, shape.positive, 0, stop), Stopped);
  }
}

}  // namespace
}  // namespace cleave

#include "core/methods/admm/program_admm.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <tuple>

#include "core/methods/admm/admm_iteration.h"
#include "core/methods/admm/admm_polish.h"
#include "core/methods/program/program_referee.h"

namespace cleave {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

using Dense = std::vector<Vector>;

SparseMatrix Sparse(const Dense& rows, int32_t columns) {
  std::vector<SparseEntry> entries;
  for (int32_t row = 0; row < std::ssize(rows); ++row) {
    for (int32_t column = 0; column < std::ssize(rows[row]); ++column) {
      entries.push_back({row, column, rows[row][column]});
    }
  }
  return SparseMatrix::FromEntries(static_cast<int32_t>(rows.size()), columns, entries);
}

// Every variable has the lower bound `lower`, and none an upper one.
QuadraticProgram Program(const Vector& cost, Dense hessian, const Dense& matrix, Vector row_lower, Vector row_upper,
                         double lower) {
  const auto columns = static_cast<int32_t>(cost.size());
  hessian.resize(columns);
  return {0,
          cost,
          Sparse(hessian, columns),
          Sparse(matrix, columns),
          std::move(row_lower),
          std::move(row_upper),
          Vector(columns, lower),
          Vector(columns, kInfinity)};
}

struct Example {
  QuadraticProgram program;
  PrimalDual solution;
};

// Maximise 3a + 5b subject to a ≤ 4, 2b ≤ 12 and 3a + 2b ≤ 18.
Example ProductMix() {
  return {Program({-3, -5}, {}, {{1, 0}, {0, 2}, {3, 2}}, Vector(3, -kInfinity), {4, 12, 18}, 0),
          {{2, 6}, {0, -1.5, -1}}};
}

std::vector<Example> Examples() {
  return {
      {Program({0}, {{2}}, {{1}}, {1}, {kInfinity}, -kInfinity), {{1}, {2}}},
      {Program({1}, {}, {{1}}, {1}, {kInfinity}, -kInfinity), {{1}, {1}}},
      {Program({0, 0}, {{2, 0}, {0, 4}}, {{1, 1}}, {1}, {kInfinity}, 0), {{2.0 / 3, 1.0 / 3}, {4.0 / 3}}},
      {Program({0, 0, 0}, {{2}, {0, 2}, {0, 0, 2}}, {{1, 1, 1}, {1, -1}}, {3, 1}, {3, 1}, -kInfinity),
       {{1.5, 0.5, 1}, {2, 1}}},
      {Program({-2, 1}, {{2}}, {}, {}, {}, 0), {{1, 0}, {}}},
      ProductMix(),
  };
}

// Accepts only what is near answers known in advance, and keeps the last offer. Certificates have a largest entry of 1.
struct KnowingReferee : Referee {
  static double Distance(Vector offer, const Vector& answer) {
    if (offer.size() != answer.size()) return kInfinity;
    AddScaled(offer, -1, answer);
    return MaxNorm(offer);
  }

  bool AcceptsPoint(const PrimalDual& point) override {
    last = point;
    return Shortfall() <= 1;
  }
  double Shortfall() const override {
    return std::max(Distance(last.x, solution.x), Distance(last.y, solution.y)) / 1e-8;
  }
  bool AcceptsFarkas(const Vector& offer) override {
    return Distance(Scaled(1 / MaxNorm(offer), offer), farkas) <= 1e-6;
  }
  bool AcceptsRay(const Vector& offer) override { return Distance(Scaled(1 / MaxNorm(offer), offer), ray) <= 1e-6; }

  PrimalDual solution;
  Vector farkas;
  Vector ray;
  PrimalDual last;
};

class ProgramAdmm : public testing::Test {
 protected:
  Ending Solve(const QuadraticProgram& program, Referee& referee) {
    iterations_ = 0;
    return SolveByAdmm(program, {settings_, referee, monitor_, iterations_});
  }
  Ending Solve(const Example& example) {
    referee_.solution = example.solution;
    return Solve(example.program, referee_);
  }

  StopSignal stop_;
  Monitor monitor_{stop_};
  MethodSettings settings_{.max_iterations = 300};
  KnowingReferee referee_;
  int64_t iterations_ = 0;
};

// The first ρ, and the bytes that a factor may take.
class ProgramAdmmSettings : public ProgramAdmm, public testing::WithParamInterface<std::tuple<double, double>> {
 protected:
  ProgramAdmmSettings() { std::tie(settings_.rho, settings_.budget.bytes) = GetParam(); }
};

INSTANTIATE_TEST_SUITE_P(, ProgramAdmmSettings,
                         testing::Combine(testing::Values(1e-6, 1.0, 1e6), testing::Values(kInfinity, -1.0)));

TEST_P(ProgramAdmmSettings, SolvesExamplesWithTheirDuals) {
  for (const Example& example : Examples()) {
    EXPECT_EQ(Solve(example), Ending::kAccepted) << testing::PrintToString(example.solution.x);
  }
}

TEST_P(ProgramAdmmSettings, ProvesInfeasibility) {
  const QuadraticProgram program = Program({0}, {{2}}, {{1}, {1}}, {1, 2}, {1, 2}, -kInfinity);
  EXPECT_EQ(Solve(program, referee_), Ending::kLooksInfeasible);
  referee_.farkas = {-1, 1};
  EXPECT_EQ(Solve(program, referee_), Ending::kAccepted);
}

TEST_P(ProgramAdmmSettings, FindsARay) {
  const QuadraticProgram program = Program({-1, 0}, {}, {{1, -2}}, {1}, {3}, 0);
  EXPECT_EQ(Solve(program, referee_), Ending::kLooksUnbounded);
  referee_.ray = {1, 0.5};
  settings_.may_suspect = false;
  EXPECT_EQ(Solve(program, referee_), Ending::kAccepted);
}

// A degenerate program around a random solution, with rows scaled from 1e-6 to 1e6, and its optimal objective.
std::pair<QuadraticProgram, double> Planted(int32_t rows, int32_t columns, bool is_quadratic, unsigned seed) {
  std::mt19937 random(seed);
  const auto uniform = [&] { return static_cast<double>(random()) / 0x1p31 - 1; };
  const auto sometimes = [&] { return std::max(uniform(), 0.0); };
  Dense matrix(rows, Vector(columns));
  Dense hessian(columns, Vector(columns));
  Vector x(columns), cost(columns), row_lower(rows), row_upper(rows);
  for (int32_t column = 0; column < columns; ++column) {
    x[column] = sometimes();
    hessian[column][column] = is_quadratic ? sometimes() : 0;
    cost[column] = (x[column] > 0 ? 0 : sometimes()) - hessian[column][column] * x[column];
  }
  for (int32_t row = 0; row < rows; ++row) {
    const double scale = std::pow(10, 6 * uniform());
    for (double& entry : matrix[row]) entry = random() % 4 == 0 ? scale * uniform() : 0;
    const bool is_equality = row % 3 == 0;
    const double dual = is_equality ? uniform() : sometimes();
    row_lower[row] = Dot(matrix[row], x) - (dual == 0 ? scale * sometimes() : 0);
    row_upper[row] = is_equality ? row_lower[row] : kInfinity;
    AddScaled(cost, dual / scale, matrix[row]);
  }
  double objective = Dot(cost, x);
  for (int32_t column = 0; column < columns; ++column) objective += hessian[column][column] * x[column] * x[column] / 2;
  return {Program(cost, hessian, matrix, row_lower, row_upper, 0), objective};
}

TEST_P(ProgramAdmmSettings, SolvesPlantedProgramsWithBadlyScaledRows) {
  settings_.max_iterations = settings_.budget.bytes > 0 ? 1000 : 10'000;
  for (unsigned seed = 0; seed < 10; ++seed) {
    const auto [program, objective] = Planted(20, 30, seed % 2 == 1, seed);
    const ReducedProgram reduced(program);
    ProgramReferee referee(reduced, 1e-8);
    EXPECT_EQ(Solve(reduced.program(), referee), Ending::kAccepted) << seed;
    ProgramOutcome outcome;
    referee.Conclude(Status::kNumericalError, outcome);
    EXPECT_NEAR(outcome.objective, objective, 1e-6) << seed;
  }
}

TEST_F(ProgramAdmm, StaysAtAWarmStartThatIsOptimal) {
  settings_.max_iterations = 1;
  for (const Example& example : Examples()) {
    settings_.start = example.solution;
    EXPECT_EQ(Solve(example), Ending::kAccepted);
  }
}

TEST_F(ProgramAdmm, TracesEveryIterationWithoutChangingAny) {
  Solve(ProductMix());
  const Vector untraced = referee_.last.x;
  std::vector<Progress> reports;
  monitor_.report = [&](const Progress& progress) { reports.push_back(progress); };
  settings_.trace = true;
  Solve(ProductMix());
  EXPECT_EQ(referee_.last.x, untraced);
  ASSERT_EQ(std::ssize(reports), iterations_);
  EXPECT_NEAR(reports.back().objective, -36, 1e-3);
}

TEST_F(ProgramAdmm, OffersAPointAtEitherLimit) {
  settings_.max_iterations = 3;
  EXPECT_EQ(Solve(ProductMix()), Ending::kIterationLimit);
  EXPECT_EQ(iterations_, 3);
  EXPECT_EQ(std::exchange(referee_.last, {}).x.size(), 2);

  settings_.trace = true;
  monitor_.report = [&](const Progress&) { stop_.Cancel(); };
  EXPECT_THROW(Solve(ProductMix()), Stopped);
  EXPECT_EQ(referee_.last.x.size(), 2);
}

TEST_F(ProgramAdmm, StallsWhenNoPointWillDo) {
  settings_.max_iterations = 10'000;
  EXPECT_EQ(Solve(ProductMix().program, referee_), Ending::kStalled);
}

TEST_F(ProgramAdmm, PolishingCorrectsAWrongActiveSet) {
  const Example example = ProductMix();
  referee_.solution = example.solution;
  const AdmmProgram program(example.program);
  AdmmSystem system(program, {}, stop_);
  const MethodContext context{settings_, referee_, monitor_, iterations_};
  Polisher polisher(program, system, context);
  iterations_ = 1000;
  EXPECT_TRUE(polisher.Polish(program.Stack({{4, 3}, {-1, 0, -1}}), 1));
}

TEST_F(ProgramAdmm, IterationFollowsANewCostWithTheSameFactor) {
  const Example example = ProductMix();
  AdmmProgram program(example.program);
  AdmmSystem system(program, {}, stop_);
  AdmmIteration iteration(program, system);
  ASSERT_TRUE(iteration.SetPenalties(Vector(program.Size(), 1)));
  iteration.Restart(program.Stack(example.solution));
  program.cost = {-3, -1};
  for (int step = 0; step < 500; ++step) {
    if (step % 20 == 0) iteration.Restart(iteration.Point());
    iteration.Step();
  }
  const PrimalDual point = program.Unstack(iteration.Point());
  EXPECT_THAT(point.x, Pointwise(DoubleNear(1e-6), Vector{4, 3}));
  EXPECT_THAT(point.y, Pointwise(DoubleNear(1e-6), Vector{-1.5, 0, -0.5}));
}

}  // namespace
}  // namespace cleave

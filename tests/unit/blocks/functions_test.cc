// A step is right if and only if g = penalty · (target − x) is a subgradient at x. Each test checks that from the
// function's definition, with dense arithmetic of its own.
#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "core/base/error.h"
#include "core/blocks/function_catalogue.h"

namespace cleave {
namespace {

using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;
using testing::ThrowsMessage;

using Rows = std::vector<Vector>;

SparseMatrix Matrix(const Rows& rows) {
  std::vector<SparseEntry> entries;
  for (int row = 0; row < std::ssize(rows); ++row) {
    for (int column = 0; column < std::ssize(rows[0]); ++column) entries.push_back({row, column, rows[row][column]});
  }
  return SparseMatrix::FromEntries(static_cast<int>(rows.size()), static_cast<int>(rows[0].size()), entries);
}

SparseMatrix Column(const Vector& values) { return Matrix({values}).Transposed(); }

Vector Times(const Rows& rows, const Vector& x) {
  Vector product;
  for (const Vector& row : rows) product.push_back(Dot(row, x));
  return product;
}

Vector Combine(const Rows& rows, const Vector& factors) {
  Vector sum(rows[0].size());
  for (size_t row = 0; row < rows.size(); ++row) AddScaled(sum, factors[row], rows[row]);
  return sum;
}

Vector Minus(Vector left, const Vector& right) {
  AddScaled(left, -1, right);
  return left;
}

double Norm(std::span<const double> values) { return std::sqrt(Dot(values, values)); }

auto Near(const Vector& expected, double tolerance) {
  return Pointwise(DoubleNear(tolerance * (1 + MaxNorm(expected))), expected);
}

struct Shape {
  int rows;
  int columns;
  double density;
};

// Dense and sparse, tall and wide, and longer than one panel of the dense product.
constexpr Shape kShapes[] = {{300, 6, 1}, {6, 300, 1}, {8, 8, 1}, {60, 30, 0.1}, {30, 60, 0.1}};

class Functions : public testing::Test {
 protected:
  Vector Normal(size_t size, double scale = 1) {
    Vector values(size);
    for (double& value : values) value = std::normal_distribution(0.0, scale)(random_);
    return values;
  }

  Rows RandomRows(const Shape& shape) {
    Rows rows;
    for (int row = 0; row < shape.rows; ++row) {
      for (double& entry : rows.emplace_back(Normal(shape.columns))) {
        if (!std::bernoulli_distribution(shape.density)(random_)) entry = 0;
      }
    }
    return rows;
  }

  void Make(const std::string& name, int size, std::vector<Parameter> parameters) {
    size_ = size;
    function_ = MakeFunction({name, "x-block 7", size, std::move(parameters)});
  }

  // Calls check(x, g) for random targets of several sizes. The penalties change at every other step.
  void ForSteps(auto check) {
    Vector penalty;
    for (int step = 0; step < 24; ++step) {
      if (step % 2 == 0) {
        penalty = Normal(size_, 2);
        for (double& entry : penalty) entry = std::exp(entry);
        if (!function_->TakesUnevenPenalties()) penalty = Vector(size_, penalty[0]);
      }
      const Vector target = Normal(size_, std::pow(10, step % 3 - 1));
      const Vector x = Step(target, penalty);
      Vector g = Minus(target, x);
      for (int k = 0; k < size_; ++k) g[k] *= penalty[k];
      check(x, g);
    }
  }

  Vector Step(const Vector& target, const Vector& penalty) {
    Vector x(size_);
    function_->Minimise(target, penalty, x, {1e-12, stop_});
    return x;
  }

  double Support(Vector& direction) { return function_->Support(direction, {1e-12, stop_}); }

  // The normal g at a point x of a set is a direction along which x is the farthest point.
  void ExpectSupports(const Vector& x, const Vector& g) {
    Vector direction = g;
    EXPECT_NEAR(Support(direction), Dot(g, x), 1e-9 * (1 + AbsoluteDot(g, x)));
    EXPECT_THAT(direction, Near(g, 1e-9));
    EXPECT_EQ(function_->Value(x), 0);
  }

  std::mt19937 random_{1};
  StopSignal stop_;
  int size_ = 0;
  std::unique_ptr<Function> function_;
};

TEST_F(Functions, Zero) {
  Make("zero", 3, {});
  ForSteps([](const Vector&, const Vector& g) { EXPECT_THAT(g, Each(0)); });
}

TEST_F(Functions, SingularQuadratic) {
  for (const Shape& shape : {Shape{4, 9, 1}, Shape{20, 40, 0.05}}) {
    const Rows root = RandomRows(shape);
    Rows hessian(shape.columns, Vector(shape.columns));
    for (const Vector& row : root) {
      for (int k = 0; k < shape.columns; ++k) AddScaled(hessian[k], row[k], row);
    }
    const Vector cost = Normal(shape.columns);
    Make("quadratic", shape.columns, {{"matrix", Matrix(hessian)}, {"vector", Column(cost)}});
    ForSteps([&](const Vector& x, const Vector& g) {
      EXPECT_THAT(Minus(g, cost), Near(Times(hessian, x), 1e-9));
      EXPECT_NEAR(function_->Value(x), Dot(x, Times(hessian, x)) / 2 + Dot(cost, x), 1e-9 * (1 + Dot(x, x)));
    });
  }
}

TEST_F(Functions, NonconvexQuadraticIsRefused) {
  const Rows hessian = {{1, -0.9, -0.9}, {-0.9, 1, -0.9}, {-0.9, -0.9, 1}};
  Make("quadratic", 3, {{"matrix", Matrix(hessian)}, {"vector", Column({0, 0, 0})}});
  EXPECT_THAT([&] { Step({0, 0, 0}, {9, 9, 9}); },
              ThrowsMessage<InputError>(HasSubstr("x-block 7: the quadratic is not convex")));
}

TEST_F(Functions, LeastSquares) {
  for (const Shape& shape : kShapes) {
    const Rows rows = RandomRows(shape);
    const Vector observed = Normal(shape.rows);
    Make("least-squares", shape.columns,
         {{"matrix", Matrix(rows)}, {"vector", Column(observed)}, {"weight", Column({3})}});
    ForSteps([&](const Vector& x, const Vector& g) {
      const Vector residual = Minus(Times(rows, x), observed);
      EXPECT_THAT(g, Near(Scaled(3, Combine(rows, residual)), 1e-9));
      EXPECT_NEAR(function_->Value(x), 1.5 * Dot(residual, residual), 1e-9 * (1 + Dot(x, x)));
    });
  }
}

TEST_F(Functions, Logistic) {
  for (const Shape& shape : kShapes) {
    const Rows rows = RandomRows(shape);
    Vector labels = Normal(shape.rows);
    for (double& label : labels) label = label > 0 ? 1 : shape.density < 1 ? 0 : -1;
    Make("logistic", shape.columns, {{"matrix", Matrix(rows)}, {"vector", Column(labels)}, {"weight", Column({2})}});
    ForSteps([&](const Vector& x, const Vector& g) {
      Vector slopes;
      double value = 0;
      for (int row = 0; row < shape.rows; ++row) {
        const double sign = labels[row] > 0 ? 1 : -1;
        slopes.push_back(-2 * sign / (1 + std::exp(sign * Dot(rows[row], x))));
        value += 2 * std::log1p(std::exp(-sign * Dot(rows[row], x)));
      }
      EXPECT_THAT(g, Near(Combine(rows, slopes), 1e-8));
      EXPECT_NEAR(function_->Value(x), value, 1e-9 * (1 + value));
    });
  }
}

TEST_F(Functions, LogisticFromFarAwayWithTinyPenalties) {
  const Rows rows = {{1000, 1}, {-990, 1}, {1010, 1}, {5, 1}};
  Make("logistic", 2, {{"matrix", Matrix(rows)}, {"vector", Column({1, 1, 0, 0})}, {"weight", Column({1})}});
  Step({500, -500}, {1e6, 1e6});
  const Vector x = Step({500, -500}, {1e-9, 1e-9});
  Vector slopes = Times(rows, x);
  for (int row = 0; row < 4; ++row) slopes[row] = 1 / (1 + std::exp(-slopes[row])) - (row < 2 ? 1 : 0);
  EXPECT_THAT(Combine(rows, slopes), Near(Scaled(1e-9, Minus({500, -500}, x)), 1e-10));
}

TEST_F(Functions, L1AndHuber) {
  const Vector weights = {0, 0.5, 1, 4};
  const Vector offset = {1, 0, -0.3, 2};
  Make("l1", 4, {{"weight", Column(weights)}, {"vector", Column(offset)}});
  EXPECT_DOUBLE_EQ(function_->Value(Vector{9, -2, -0.3, 3}), 5);
  ForSteps([&](const Vector& x, const Vector& g) {
    for (int k = 0; k < 4; ++k) {
      EXPECT_LE(std::abs(g[k]), weights[k] + 1e-10);
      EXPECT_NEAR(g[k] * (x[k] - offset[k]), weights[k] * std::abs(x[k] - offset[k]), 1e-9);
    }
  });
  Make("huber", 4, {{"weight", Column(weights)}, {"vector", Column(offset)}, {"threshold", Column({0.5})}});
  EXPECT_DOUBLE_EQ(function_->Value(Vector{9, -2, -0.3, 2.25}), 0.4375 + 0.125);
  ForSteps([&](const Vector& x, const Vector& g) {
    for (int k = 0; k < 4; ++k) EXPECT_NEAR(g[k], weights[k] * std::clamp(x[k] - offset[k], -0.5, 0.5), 1e-10);
  });
}

TEST_F(Functions, L2Norm) {
  const Vector offset = {0.1, 0, -0.2};
  Make("l2-norm", 3, {{"weight", Column({2})}, {"vector", Column(offset)}});
  ForSteps([&](const Vector& x, const Vector& g) {
    EXPECT_LE(Norm(g), 2 + 1e-10);
    EXPECT_NEAR(Dot(g, Minus(x, offset)), 2 * Norm(Minus(x, offset)), 1e-9);
    EXPECT_DOUBLE_EQ(function_->Value(x), 2 * Norm(Minus(x, offset)));
  });
}

TEST_F(Functions, Box) {
  const Vector lower = {-kInfinity, 0, -1, 2};
  const Vector upper = {0.5, kInfinity, 1, 2};
  Make("box", 4, {{"lower", Column(lower)}, {"upper", Column(upper)}});
  ForSteps([&](const Vector& x, const Vector& g) {
    for (int k = 0; k < 4; ++k) {
      EXPECT_TRUE(lower[k] <= x[k] && x[k] <= upper[k]);
      EXPECT_TRUE(g[k] == 0 || x[k] == (g[k] > 0 ? upper[k] : lower[k]));
    }
    ExpectSupports(x, g);
  });
  Vector direction = {-1, 1, -3, 1};
  EXPECT_EQ(Support(direction), 5);
  EXPECT_THAT(direction, ElementsAre(0, 0, -3, 1));

  Make("box", 1, {{"lower", Column({1})}, {"upper", Column({0})}});
  direction = {0};
  EXPECT_EQ(Support(direction), -kInfinity);
  EXPECT_TRUE(AllFinite(Step({5}, {1})));
}

TEST_F(Functions, Simplex) {
  for (const double total : {0.0, 2.5}) {
    Make("simplex", 7, {{"total", Column({total})}});
    ForSteps([&](const Vector& x, const Vector& g) {
      EXPECT_THAT(x, Each(testing::Ge(0)));
      EXPECT_NEAR(std::accumulate(x.begin(), x.end(), 0.0), total, 1e-10);
      EXPECT_NEAR(Dot(g, x), total * std::ranges::max(g), 1e-9 * (1 + MaxNorm(g)));
      ExpectSupports(x, g);
    });
  }
  Make("simplex", 2, {{"total", Column({1})}});
  EXPECT_THAT(Step({1e20, 1e20}, {1, 1}), ElementsAre(0.5, 0.5));
}

TEST_F(Functions, Ball) {
  const Vector center = {0.1, 0, -0.5};
  Make("ball", 3, {{"radius", Column({2})}, {"center", Column(center)}});
  ForSteps([&](const Vector& x, const Vector& g) {
    EXPECT_LE(Norm(Minus(x, center)), 2 + 1e-12);
    EXPECT_NEAR(Dot(g, Minus(x, center)), 2 * Norm(g), 1e-9 * (1 + Norm(g)));
    ExpectSupports(x, g);
  });
}

TEST_F(Functions, SecondOrderCone) {
  for (const int size : {1, 2, 4}) {
    Make("second-order-cone", size, {});
    ForSteps([&](const Vector& x, const Vector& g) {
      EXPECT_LE(Norm(std::span(x).subspan(1)), x[0] + 1e-12);
      EXPECT_LE(Norm(std::span(g).subspan(1)), -g[0] + 1e-9);
      EXPECT_NEAR(Dot(g, x), 0, 1e-9 * (1 + Norm(g)));
      ExpectSupports(x, g);
    });
  }
  Vector direction = {0, 2, 0, 0};
  EXPECT_EQ(Support(direction), 0);
  EXPECT_THAT(direction, ElementsAre(-1, 1, 0, 0));
}

// Every row is made orthogonal to the first basis vector plus the second, and many rows repeat others.
TEST_F(Functions, AffineSetWithDependentRows) {
  for (const Shape& shape : kShapes) {
    Rows rows = RandomRows(shape);
    for (Vector& row : rows) row[1] = -row[0];
    rows.push_back(Minus(Scaled(1000, rows[0]), rows[1]));
    rows.emplace_back(shape.columns);
    const Vector inside = Normal(shape.columns);
    Vector right_side = Times(rows, inside);
    Make("affine-set", shape.columns, {{"matrix", Matrix(rows)}, {"vector", Column(right_side)}});
    ForSteps([&](const Vector& x, const Vector& g) {
      EXPECT_THAT(Times(rows, x), Near(right_side, 1e-10));
      EXPECT_NEAR(g[0] + g[1], 0, 1e-9 * Norm(g));
      EXPECT_NEAR(Dot(g, Minus(x, inside)), 0, 1e-9 * Norm(g) * (1 + Norm(x)));
      ExpectSupports(x, g);
    });

    for (const double error : {1e-2, 1e4}) {
      right_side[shape.rows] += error;
      Make("affine-set", shape.columns, {{"matrix", Matrix(rows)}, {"vector", Column(right_side)}});
      Vector direction(shape.columns);
      EXPECT_EQ(Support(direction), -kInfinity);
      EXPECT_TRUE(AllFinite(Step(inside, Vector(shape.columns, 1))));
    }
  }
}

TEST_F(Functions, AffineSetWithNearlyDependentRowsIsSolvedOrRefused) {
  Make("affine-set", 2, {{"matrix", Matrix({{1, 0}, {1, 1e-5}})}, {"vector", Column({0, 1})}});
  EXPECT_THAT(Step({0, 0}, {1, 1}), Near({0, 1e5}, 1e-8));
  Make("affine-set", 2, {{"matrix", Matrix({{1, 0}, {1, 1e-9}})}, {"vector", Column({0, 1})}});
  EXPECT_THAT([&] { Step({0, 0}, {1, 1}); }, ThrowsMessage<InputError>(HasSubstr("too close to dependent")));
  Make("affine-set", 2, {{"matrix", Matrix({{1, 0}, {1, 1e-8}})}, {"vector", Column({0, 0})}});
  EXPECT_THAT([&] { Step({1, 1}, {1, 1}); }, ThrowsMessage<InputError>(HasSubstr("too close to dependent")));
}

TEST_F(Functions, CatalogueRefusesWhatDoesNotSuit) {
  const auto refuses = [&](const std::string& name, const std::vector<Parameter>& parameters, const char* message) {
    EXPECT_THAT([&] { Make(name, 2, parameters); }, ThrowsMessage<InputError>(HasSubstr(message)));
  };
  refuses("l3", {}, "x-block 7: the function \"l3\" is unknown");
  refuses("ball", {{"radius", Column({1})}, {"center", Column({1})}}, "\"center\" has 1 number");
  refuses("ball", {}, "not those of ball");
  refuses("custom:absent", {}, "needs --server and a worker that has the function absent");
  RegisterFunction("flat", [](const FunctionParameters& parameters) {
    EXPECT_THAT(parameters.PerEntry("slope"), ElementsAre(3, 3));
    return MakeFunction({"zero", "", parameters.size()});
  });
  refuses("custom:flat", {}, "x-block 7: \"slope\" is missing");
  refuses("custom:flat", {{"slope", Column({3})}, {"slop", Column({3})}}, "has no key \"slop\"");
}

}  // namespace
}  // namespace cleave

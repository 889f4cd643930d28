#include "core/io/program/program_builder.h"

#include <algorithm>

namespace cleave {
namespace {

// U + Uᵀ for an upper triangle U, which is the Hessian of xᵀUx.
SparseMatrix PlusTransposed(const SparseMatrix& upper) {
  const SparseMatrix lower = upper.Transposed();
  SparseMatrix sum = SparseMatrix::Zero(upper.rows, 0);
  sum.indices.reserve(2 * upper.indices.size());
  sum.values.reserve(2 * upper.values.size());
  for (int32_t column = 0; column < upper.columns; ++column) {
    upper.ForColumn(column, [&](int32_t row, double value) { sum.Add(row, row == column ? 2 * value : value); });
    lower.ForColumn(column, [&](int32_t row, double value) {
      if (row != column) sum.Add(row, value);
    });
    sum.EndColumn();
  }
  return sum;
}

}  // namespace

bool ProgramBuilder::CountWarning(std::string_view topic) {
  const auto known = std::ranges::find(warnings_, topic, &Warning::topic);
  if (known != warnings_.end()) {
    ++known->repeats;
    return false;
  }
  warnings_.push_back({topic});
  return true;
}

int32_t ProgramBuilder::AddRow(std::string_view name) {
  const int32_t row = rows_.Add(name);
  if (row < std::ssize(row_bounds_)) Fail("there is already a row named {}", Quoted(name));
  row_bounds_.push_back({-kInfinity, kInfinity, line()});
  return row;
}

int32_t ProgramBuilder::Column(std::string_view name) {
  const int32_t column = columns_.Add(name);
  if (column == std::ssize(column_bounds_)) {
    column_bounds_.push_back({0, kInfinity, line()});
    model_.program.cost.push_back(0);
  }
  return column;
}

void ProgramBuilder::SetLower(int32_t column, double value) {
  SetBound(column, value, column_bounds_[column].lower, column_bounds_[column].lower_given);
}

void ProgramBuilder::SetUpper(int32_t column, double value) {
  SetBound(column, value, column_bounds_[column].upper, column_bounds_[column].upper_given);
}

void ProgramBuilder::SetBound(int32_t column, double value, double& bound, bool& given) {
  value = AsBound(value);
  if (given && std::isfinite(bound) && bound != value) {
    Warn("a bound of {} is given again; {} replaces {}", Quoted(columns_[column]), value, bound);
  }
  bound = value;
  given = true;
  column_bounds_[column].line = line();
}

void ProgramBuilder::Restrict(int32_t column, double lower, double upper) {
  Bounds& bounds = column_bounds_[column];
  bounds.lower = std::max(bounds.lower, lower);
  bounds.upper = std::min(bounds.upper, upper);
  bounds.line = line();
}

void ProgramBuilder::MarkInteger(int32_t column) {
  if (!options_.relax_integers) {
    Fail("{} is an integer variable, and those are not supported; --relax-integers solves the continuous relaxation",
         Quoted(columns_[column]));
  }
  Warn("the integer variable {} is treated as continuous", Quoted(columns_[column]));
}

void ProgramBuilder::RequireFinite(double value, int32_t column) const {
  if (!std::isfinite(value)) Fail("a coefficient of {} is not finite", Quoted(columns_[column]));
}

void ProgramBuilder::AddConstant(double value) {
  model_.program.constant += value;
  if (!std::isfinite(model_.program.constant)) Fail("the objective's constant is not finite");
}

void ProgramBuilder::AddCost(int32_t column, double value) {
  model_.program.cost[column] += value;
  RequireFinite(model_.program.cost[column], column);
}

void ProgramBuilder::AddProduct(int32_t first, int32_t second, double value) {
  RequireFinite(value, first);
  products_.push_back({std::min(first, second), std::max(first, second), value});
}

void ProgramBuilder::AddEntry(int32_t row, int32_t column, double value) {
  RequireFinite(value, column);
  entries_.push_back({row, column, value});
}

void ProgramBuilder::RequireFiniteSums(const SparseMatrix& matrix) const {
  for (int32_t column = 0; column < matrix.columns; ++column) {
    matrix.ForColumn(column, [&](int32_t, double value) {
      if (!std::isfinite(value)) Fail("the coefficients of {} overflow", Quoted(model_.column_names[column]));
    });
  }
}

void ProgramBuilder::MoveBounds(std::string_view noun, const std::vector<std::string>& names,
                                std::vector<Bounds> bounds, Vector& lower, Vector& upper) {
  lower.reserve(bounds.size());
  upper.reserve(bounds.size());
  for (const Bounds& pair : bounds) {
    if (!(pair.lower <= pair.upper && pair.lower < kInfinity && pair.upper > -kInfinity)) {
      set_line(pair.line);
      Fail("no number lies between the lower bound {} and the upper bound {} of the {} {}", pair.lower, pair.upper,
           noun, Quoted(names[lower.size()]));
    }
    lower.push_back(pair.lower);
    upper.push_back(pair.upper);
  }
}

ProgramModel ProgramBuilder::Finish() && {
  const int32_t rows = rows_.size();
  const int32_t columns = columns_.size();
  if (columns == 0) Fail("the model has no variables");
  model_.row_names = std::move(rows_).Release("c");
  model_.column_names = std::move(columns_).Release("x");

  QuadraticProgram& program = model_.program;
  MoveBounds("row", model_.row_names, std::move(row_bounds_), program.row_lower, program.row_upper);
  MoveBounds("variable", model_.column_names, std::move(column_bounds_), program.lower, program.upper);
  program.matrix = SparseMatrix::FromEntries(rows, columns, std::exchange(entries_, {}));
  const SparseMatrix triangle = SparseMatrix::FromEntries(columns, columns, std::exchange(products_, {}));
  program.hessian = PlusTransposed(triangle);
  RequireFiniteSums(program.matrix);
  RequireFiniteSums(program.hessian);
  if (model_.maximize) {
    program.constant = -program.constant;
    program.cost = Scaled(-1, std::move(program.cost));
    program.hessian.values = Scaled(-1, std::move(program.hessian.values));
  }

  for (Warning& warning : warnings_) {
    if (warning.repeats > 0) warning.text += fmt::format(" (and {})", Counted(warning.repeats, "similar case"));
    model_.warnings.push_back(std::move(warning.text));
  }
  return std::move(model_);
}

}  // namespace cleave

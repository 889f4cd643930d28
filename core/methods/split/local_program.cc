#include "core/methods/split/local_program.h"

#include <utility>

#include "core/linalg/gather.h"
#include "core/methods/admm/admm_restart.h"
#include "core/methods/program/solve_program.h"

namespace cleave {
namespace {

// Solves are short, so their anchors stand for a larger share of the steps than those of a whole run.
constexpr int64_t kRestartPatience = 4;
constexpr int64_t kStepsPerCheck = 5;
// A solve that is cut short goes on in the next round. A cold one has no such progress behind it.
constexpr int64_t kMostSteps = 200;
constexpr int64_t kMostColdSteps = 2000;

}  // namespace

SparseMatrix WithDiagonal(const SparseMatrix& matrix, const Vector& diagonal) {
  std::vector<SparseEntry> entries;
  for (int32_t column = 0; column < matrix.columns; ++column) {
    matrix.ForColumn(column, [&](int32_t row, double value) { entries.push_back({row, column, value}); });
    if (diagonal[column] != 0) entries.push_back({column, column, diagonal[column]});
  }
  return SparseMatrix::FromEntries(matrix.rows, matrix.columns, entries);
}

LocalProgram::LocalProgram(SharedProgram model, const StopSignal& stop)
    : stop_(stop),
      shared_(std::move(model.shared)),
      program_(std::move(model.program)),
      scaling_(Equilibrate(program_)),
      own_hessian_(program_.hessian),
      split_(program_),
      system_(split_, BudgetFor({}), stop),
      iteration_(split_, system_),
      rule_(split_, system_, std::nullopt),
      point_(split_.ColdStart()) {}

bool LocalProgram::SetPenalties(std::span<const double> penalties) {
  Vector proximal(program_.Columns());
  for (size_t at = 0; at < shared_.size(); ++at) {
    const double scale = scaling_.columns[shared_[at]];
    proximal[shared_[at]] = scaling_.objective * scale * scale * penalties[at];
  }
  if (proximal == proximal_ && !proximal.empty()) return false;
  proximal_ = std::move(proximal);
  program_.hessian = WithDiagonal(own_hessian_, proximal_);
  system_.SetAddedCurvature(proximal_);
  return true;
}

bool LocalProgram::Refactor() {
  if (iteration_.SetPenalties(rule_.Penalties())) return true;
  std::ranges::fill(point_.values, kUnknown);
  return false;
}

void LocalProgram::Solve(std::span<const double> target, std::span<const double> penalties, double accuracy) {
  const int64_t most_steps = proximal_.empty() ? kMostColdSteps : kMostSteps;
  if (SetPenalties(penalties) && !Refactor()) return;
  for (size_t at = 0; at < shared_.size(); ++at) {
    const int32_t column = shared_[at];
    split_.cost[column] = program_.cost[column] - proximal_[column] * target[at] / scaling_.columns[column];
  }
  iteration_.Restart(point_);
  RestartRule restart(iteration_.Residual());
  for (int64_t steps = 1;; ++steps) {
    iteration_.Step();
    if (steps % kStepsPerCheck != 0) continue;
    stop_.ThrowIfRaised();
    const Residuals residuals = iteration_.Measure().residuals;
    if (std::max({residuals.primal, residuals.dual, residuals.gap}) <= accuracy || steps >= most_steps) {
      point_ = iteration_.Point();
      return;
    }
    if (!restart.IsDue(iteration_.Residual(), iteration_.steps(), kRestartPatience * steps)) continue;
    const SplitPoint previous = std::exchange(point_, iteration_.Point());
    if (rule_.Update(point_, Difference(point_, previous), iteration_.steps()) && !Refactor()) return;
    iteration_.Restart(point_);
    restart = RestartRule(iteration_.Residual());
  }
}

Vector LocalProgram::Solution(int32_t columns, int32_t rows) const {
  PrimalDual point = split_.Unstack(point_);
  point.x.resize(columns);
  point.y.resize(rows);
  return Joined(scaling_.UnscaleX(std::move(point.x)), scaling_.UnscaleY(std::move(point.y)));
}

Vector LocalProgram::Shared() const {
  Vector values;
  for (const int32_t column : shared_) values.push_back(point_.values[column] * scaling_.columns[column]);
  return values;
}

double LocalProgram::Value() const {
  double value = program_.constant;
  for (int32_t column = 0; column < program_.Columns(); ++column) {
    value += point_.values[column] * (program_.cost[column] + own_hessian_.ColumnDot(column, point_.values.data()) / 2);
  }
  return value / scaling_.objective;
}

}  // namespace cleave

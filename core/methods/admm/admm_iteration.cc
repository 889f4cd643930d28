#include "core/methods/admm/admm_iteration.h"

#include "core/base/vectorize.h"

namespace cleave {
namespace {

double Reflect(double value, double lower, double upper) { return 2 * Project(value, lower, upper) - value; }

// These two turn a solution into the next state, and that into the next right side, in one pass. `pull` is the
// anchor's weight.
CLEAVE_VECTORIZED void AdvanceVariables(int32_t count, double pull, const double* lower, const double* upper,
                                        const double* anchor, const double* penalties, const double* offsets,
                                        double* __restrict state, double* __restrict solution) {
  for (int32_t at = 0; at < count; ++at) {
    const double image = 2 * solution[at] - Reflect(state[at], lower[at], upper[at]);
    state[at] = image + pull * (anchor[at] - image);
    solution[at] = penalties[at] * Reflect(state[at], lower[at], upper[at]) - offsets[at];
  }
}

CLEAVE_VECTORIZED void AdvanceRows(int32_t begin, int32_t end, double pull, const double* lower, const double* upper,
                                   const double* anchor, const double* inverse_penalties, const double* offsets,
                                   double* __restrict state, double* __restrict solution) {
  for (int32_t at = begin; at < end; ++at) {
    const double image =
        2 * (inverse_penalties[at] * solution[at] - offsets[at]) + Reflect(state[at], lower[at], upper[at]);
    state[at] = image + pull * (anchor[at] - image);
    solution[at] = Reflect(state[at], lower[at], upper[at]) - offsets[at];
  }
}

}  // namespace

AdmmIteration::AdmmIteration(const AdmmProgram& program, AdmmSystem& system)
    : program_(program),
      system_(system),
      inverse_penalties_(program.Size()),
      lower_(program.Size()),
      upper_(program.Size()),
      state_(program.Size()),
      solution_(program.Size()) {}

bool AdmmIteration::SetPenalties(const Vector& penalties) {
  penalties_ = penalties;
  for (int32_t at = 0; at < program_.Size(); ++at) inverse_penalties_[at] = 1 / penalties[at];
  return system_.SetPenalties(penalties);
}

void AdmmIteration::Restart(const SplitPoint& point) {
  const int32_t columns = program_.Columns();
  origin_ = point.values;
  program_.FillRows(origin_);
  offsets_ = program_.Gradient(origin_);
  offsets_.resize(program_.Size());
  for (int32_t at = 0; at < program_.Size(); ++at) {
    const double scaled_multiplier = inverse_penalties_[at] * point.multipliers[at];
    lower_[at] = program_.lower[at] - origin_[at];
    upper_[at] = program_.upper[at] - origin_[at];
    state_[at] = (point.values[at] - origin_[at]) - scaled_multiplier;
    offsets_[at] = at < columns ? offsets_[at] - program_.matrix.ColumnDot(at, point.multipliers.data() + columns)
                                : scaled_multiplier;
    solution_[at] = (at < columns ? penalties_[at] : 1) * Reflect(state_[at], lower_[at], upper_[at]) - offsets_[at];
  }
  system_.Solve(solution_);
  anchor_ = state_;
  steps_ = 0;
}

void AdmmIteration::Step() {
  const double pull = 1 / static_cast<double>(++steps_ + 1);
  AdvanceVariables(program_.Columns(), pull, lower_.data(), upper_.data(), anchor_.data(), penalties_.data(),
                   offsets_.data(), state_.data(), solution_.data());
  AdvanceRows(program_.Columns(), program_.Size(), pull, lower_.data(), upper_.data(), anchor_.data(),
              inverse_penalties_.data(), offsets_.data(), state_.data(), solution_.data());
  system_.Solve(solution_);
}

inline double AdmmIteration::Mismatch(int32_t at) const {
  if (at < program_.Columns()) return solution_[at] - Projection(at);
  return Projection(at) - state_[at] + inverse_penalties_[at] * solution_[at] - offsets_[at];
}

double AdmmIteration::Residual() const {
  double sum = 0;
  for (int32_t at = 0; at < program_.Size(); ++at) sum += penalties_[at] * Mismatch(at) * Mismatch(at);
  return std::sqrt(sum);
}

SplitPoint AdmmIteration::Point() const {
  SplitPoint point{Vector(program_.Size()), Vector(program_.Size())};
  for (int32_t at = 0; at < program_.Size(); ++at) {
    const double next = state_[at] + Mismatch(at);
    point.values[at] = Project(origin_[at] + next, program_.lower[at], program_.upper[at]);
    point.multipliers[at] = penalties_[at] * (Project(next, lower_[at], upper_[at]) - next);
  }
  return point;
}

Progress AdmmIteration::Measure() const {
  Vector x(origin_.begin(), origin_.begin() + program_.Columns());
  AddScaled(x, 1, solution_);
  Progress progress{.objective = program_.Objective(x), .residuals = {0, 0, 0}};
  auto& [primal, dual, gap] = progress.residuals;
  double largest_multiplier = 0;
  for (int32_t at = 0; at < program_.Size(); ++at) {
    const double mismatch = std::abs(Mismatch(at));
    const double multiplier = penalties_[at] * std::abs(Projection(at) - state_[at]);
    primal = std::max(primal, mismatch / (1 + std::abs(origin_[at] + Projection(at))));
    if (!program_.IsFixed(at)) dual = std::max(dual, penalties_[at] * mismatch);
    gap += multiplier * mismatch;
    largest_multiplier = std::max(largest_multiplier, multiplier);
  }
  dual /= 1 + std::max(largest_multiplier, MaxNorm(program_.cost));
  gap /= 1 + std::abs(progress.objective);
  return progress;
}

}  // namespace cleave

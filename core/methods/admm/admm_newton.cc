#include "core/methods/admm/admm_newton.h"

namespace cleave {
namespace {

// The share of its penalty that an inactive row keeps: nothing, in effect, but the system's pattern stays.
constexpr double kInactive = 1e-30;
constexpr double kLongestStep = 4;
constexpr double kMostStepError = 0.1;
constexpr double kInexactness = 0.5;

}  // namespace

ActiveSetNewton::ActiveSetNewton(const AdmmProgram& program, AdmmSystem& system)
    : program_(program),
      system_(system),
      lower_(program.Size()),
      upper_(program.Size()),
      state_(program.Size()),
      gradient_(program.Columns()),
      multipliers_(program.Size()),
      direction_(program.Size()),
      bend_(program.Columns()),
      active_penalties_(program.Size()) {}

void ActiveSetNewton::Centre(const SplitPoint& centre, double penalty, double proximal_weight) {
  centre_ = centre;
  penalty_ = penalty;
  proximal_weight_ = proximal_weight;
  settled_steps_ = 0;
  program_.FillRows(centre_.values);
  for (int32_t at = 0; at < program_.Size(); ++at) {
    lower_[at] = program_.lower[at] - centre_.values[at];
    upper_[at] = program_.upper[at] - centre_.values[at];
    state_[at] = -centre.multipliers[at] / penalty;
  }
  move_.assign(program_.Size(), 0);
  smooth_gradient_ = program_.Gradient(centre_.values);
  UpdateGradient();
  work_ += kStepWork;
}

void ActiveSetNewton::UpdateGradient() {
  for (int32_t at = 0; at < program_.Size(); ++at) {
    multipliers_[at] = penalty_ * (Project(state_[at], lower_[at], upper_[at]) - state_[at]);
  }
  const double* rows = multipliers_.data() + program_.Columns();
  for (int32_t at = 0; at < program_.Columns(); ++at) {
    gradient_[at] = smooth_gradient_[at] - multipliers_[at] - program_.matrix.ColumnDot(at, rows);
  }
}

// A proximal step may be inexact by a fixed share of its own length (Solodov and Svaiter).
bool ActiveSetNewton::IsSolved() const {
  double error = 0;
  double length = 0;
  for (int32_t at = 0; at < program_.Columns(); ++at) {
    error += gradient_[at] * gradient_[at] / proximal_weight_;
    length += proximal_weight_ * move_[at] * move_[at];
  }
  for (int32_t at = 0; at < program_.Size(); ++at) {
    length += std::pow(multipliers_[at] - centre_.multipliers[at], 2) / penalty_;
  }
  return error <= kInexactness * length;
}

bool ActiveSetNewton::FindDirection() {
  const int32_t columns = program_.Columns();
  for (int32_t at = 0; at < program_.Size(); ++at) {
    const bool active = state_[at] <= lower_[at] || state_[at] >= upper_[at];
    active_penalties_[at] = penalty_ * (active ? 1 : kInactive);
    if (at < columns) active_penalties_[at] += proximal_weight_;
  }
  if (active_penalties_ != factored_) {
    work_ += system_.FactorWork();
    factored_.clear();
    if (!system_.SetPenalties(active_penalties_)) return false;
    factored_ = active_penalties_;
  }
  for (int32_t at = 0; at < columns; ++at) direction_[at] = -gradient_[at];
  std::fill(direction_.begin() + columns, direction_.end(), 0);
  system_.Solve(direction_);
  program_.FillRows(direction_);
  for (int32_t at = 0; at < columns; ++at) {
    bend_[at] = proximal_weight_ * direction_[at] + program_.hessian.ColumnDot(at, direction_.data());
  }
  return true;
}

// The derivative of φ along the direction is piecewise linear and rising. Walks its kinks in order up to its root.
double ActiveSetNewton::LineSearch() {
  const double least_slope = Dot(bend_, direction_);
  double slope = least_slope;
  kinks_.clear();
  for (int32_t at = 0; at < program_.Size(); ++at) {
    const double speed = std::abs(direction_[at]);
    const double curvature = penalty_ * speed * speed;
    // How far the entry must travel to come within its bounds, and to leave them on the other side.
    const double enter = direction_[at] > 0 ? lower_[at] - state_[at] : state_[at] - upper_[at];
    const double leave = direction_[at] > 0 ? upper_[at] - state_[at] : state_[at] - lower_[at];
    if (enter > 0 || leave <= 0) slope += curvature;
    if (enter == leave) continue;
    if (enter > 0 && enter < kLongestStep * speed) kinks_.push_back({enter / speed, -curvature});
    if (leave > 0 && leave < kLongestStep * speed) kinks_.push_back({leave / speed, curvature});
  }
  double derivative = Dot(gradient_, direction_);
  if (!(derivative < 0 && least_slope > 0)) return 0;
  double step = 0;
  std::ranges::make_heap(kinks_, std::greater(), &Kink::step);
  for (auto end = kinks_.end(); end != kinks_.begin(); --end) {
    const Kink kink = kinks_.front();
    const double next = derivative + slope * (kink.step - step);
    if (next >= 0) break;
    derivative = next;
    step = kink.step;
    slope = std::max(slope + kink.change, least_slope);
    std::ranges::pop_heap(kinks_.begin(), end, std::greater(), &Kink::step);
  }
  return std::min(step - derivative / slope, kLongestStep);
}

ActiveSetNewton::Outcome ActiveSetNewton::Step() {
  work_ += kStepWork;
  if (!FindDirection()) return Outcome::kFailed;
  const double step = LineSearch();
  if (!(step > 0)) return Outcome::kFailed;
  AddScaled(move_, step, direction_);
  AddScaled(state_, step, direction_);
  AddScaled(smooth_gradient_, step, bend_);
  UpdateGradient();
  if (IsSolved()) return Outcome::kSolved;
  const bool is_settled = std::ranges::none_of(kinks_, [&](const Kink& kink) { return kink.step < step; });
  settled_steps_ = is_settled ? settled_steps_ + 1 : 0;
  if (settled_steps_ < 2) return Outcome::kMoved;
  // A step within one piece is exact and a second refines it, unless the factor is so poor that their length is not 1.
  return std::abs(step - 1) < kMostStepError ? Outcome::kSolved : Outcome::kFailed;
}

SplitPoint ActiveSetNewton::Point() const {
  SplitPoint point{centre_.values, multipliers_};
  AddScaled(point.values, 1, move_);
  return point;
}

}  // namespace cleave

#include "core/methods/admm_penalty.h"

namespace cleave {
namespace {

double FirstRho(const SplitProgram& program) {
  double bounds = 0;
  for (int32_t at = program.Columns(); at < program.Size(); ++at) {
    const double nearest = Project(0, program.lower[at], program.upper[at]);
    bounds += nearest * nearest;
  }
  const double costs = Dot(program.cost, program.cost);
  return bounds > 0 && costs > 0 ? std::clamp(std::sqrt(costs / bounds), 1e-4, 1e2) : double{0.1};
}

}  // namespace

PenaltyRule::PenaltyRule(const SplitProgram& program, const AdmmSystem& system, std::optional<double> rho)
    : program_(program), system_(system), rho_(rho.value_or(FirstRho(program))), weights_(program.Size(), 1) {
  const double stiffness = system.IsFactored() ? double{1e5} : double{3};
  for (int32_t at = 0; at < program.Size(); ++at) {
    if (program.IsFixed(at)) weights_[at] = stiffness;
    if (program.IsFree(at)) weights_[at] = 1 / stiffness;
  }
}

bool PenaltyRule::Update(const SplitPoint& from, const SplitPoint& to, int64_t steps) {
  idle_steps_ += static_cast<double>(steps);
  double primal = 0;
  double dual = 0;
  for (int32_t at = 0; at < program_.Size(); ++at) {
    primal += weights_[at] * std::pow(to.values[at] - from.values[at], 2);
    dual += std::pow(to.multipliers[at] - from.multipliers[at], 2) / weights_[at];
  }
  if (primal == 0 && dual == 0) return false;
  const double factor =
      std::clamp(std::pow(std::sqrt(dual / primal) / rho_, double{0.5}), 1 / double{100}, double{100});
  if (idle_steps_ * (double{0.3} + std::abs(std::log(factor))) < system_.FactorWork()) return false;
  if (double{0.5} > 0 && system_.IsFactored()) {
    const double floor = double{1e-3} * (rho_ * primal + dual / rho_) / program_.Size();
    for (int32_t at = 0; at < program_.Size(); ++at) {
      if (program_.IsFixed(at) || program_.IsFree(at)) continue;
      const double r = rho_ * weights_[at];
      double p = r * std::pow(to.values[at] - from.values[at], 2);
      double d = std::pow(to.multipliers[at] - from.multipliers[at], 2) / r;
      double change = std::sqrt(std::sqrt((d + floor) / (p + floor)));
      if (double{1} > 0) {
        const double slack = std::min(to.values[at] - program_.lower[at], program_.upper[at] - to.values[at]);
        const double mu = double{1} * (rho_ * primal + dual / rho_) / program_.Size();
        const double target = (to.multipliers[at] * to.multipliers[at] / rho_ + mu) / (slack * slack * rho_ + mu);
        change = std::pow(std::pow(target, double{0.5}) / weights_[at], double{0.5}) * std::pow(change, double{1});
      }
      const double w = weights_[at];
      change = std::clamp(change, w > 1 ? std::min(1 / double{10}, std::pow(w, -double{0})) : 1 / double{10},
                          w < 1 ? std::max(double{10}, std::pow(w, -double{0})) : double{10});
      weights_[at] = std::clamp(w * change, 1 / double{1e4}, double{1e4});
    }
  }
  rho_ = std::clamp(rho_ * factor, 1e-10, 1e10);
  idle_steps_ = 0;
  return true;
}

}  // namespace cleave

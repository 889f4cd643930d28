#include "core/methods/admm_polish.h"

namespace cleave {

Polisher::Polisher(const SplitProgram& program, AdmmSystem& system, CertificateWatch& watch,
                   const MethodContext& context)
    : program_(program), system_(system), watch_(watch), context_(context), newton_(program, system) {}

bool Polisher::IsDue() const {
  const auto done = static_cast<double>(context_.iterations);
  return system_.IsFactored() && done >= double{2} * last_ &&
         double{0.3} * done - newton_.work() >= double{8} * (system_.FactorWork() + 4);
}

std::optional<Ending> Polisher::Polish(SplitPoint& point, const PenaltyRule& rule) {
  last_ = static_cast<double>(context_.iterations);
  const double budget = double{0.3} * last_;
  newton_.ForgetFactor();
  SplitPoint centre = point;
  Vector penalties(program_.Size());
  Vector proximal(program_.Columns());
  double bonus = 0;
  if (double{1}) primal_reach_ = dual_reach_ = double{100};
  double last_primal = 0, last_dual = 0;
  double best = kInfinity;
  for (int round = 0;; ++round) {
    for (int32_t at = 0; at < program_.Size(); ++at) {
      const double w = program_.IsFixed(at)  ? double{10}
                       : program_.IsFree(at) ? 1
                                             : std::pow(rule.weights()[at], double{1});
      penalties[at] = rule.rho() * dual_reach_ * w;
      if (at < program_.Columns()) proximal[at] = rule.rho() / primal_reach_ * w;
    }
    newton_.Centre(centre, penalties, proximal);
    auto outcome = ActiveSetNewton::Outcome::kMoved;
    int steps = 0;
    while (outcome == ActiveSetNewton::Outcome::kMoved && newton_.work() < budget + bonus) {
      context_.monitor.stop.ThrowIfRaised();
      outcome = newton_.Step();
      ++steps;
    }
    if (outcome == ActiveSetNewton::Outcome::kMoved) {
      primal_reach_ = std::max(primal_reach_ / 10, 10.);
      dual_reach_ = std::max(dual_reach_ / 10, 10.);
      break;
    }
    SplitPoint next = newton_.Point();
    if (context_.referee.AcceptsPoint(program_.Unstack(next))) return Ending::kAccepted;
    SplitPoint drift = next;
    AddScaled(drift.values, -1, centre.values);
    AddScaled(drift.multipliers, -1, centre.multipliers);
    double primal = 0, dual = 0;
    for (int32_t at = 0; at < program_.Size(); ++at) {
      primal += std::pow(drift.multipliers[at] / penalties[at], 2);
      if (at < program_.Columns()) dual += std::pow(drift.values[at] * proximal[at], 2);
    }
    primal = std::sqrt(primal * rule.rho());
    dual = std::sqrt(dual / rule.rho());
    if (outcome == ActiveSetNewton::Outcome::kFailed) break;
    if (const auto ending = watch_.Inspect(next, drift)) return ending;
    centre = next;
    if (double{1}) {
      point = next;
      for (int32_t at = 0; at < program_.Size(); ++at) {
        const double y = next.multipliers[at];
        point.values[at] = y > 0   ? program_.lower[at]
                           : y < 0 ? program_.upper[at]
                                   : Project(next.values[at], program_.lower[at], program_.upper[at]);
      }
    }
    const double error = std::max(primal, dual);
    if (error < 0.1 * best) {
      if (round > 0) bonus += double{0.25} * budget;
      best = error;
    }
    const double up = steps <= double{3} ? double{10} : steps <= double{20} ? double{3} : double{1};
    if (primal > double{0.01} * dual && primal > double{0.01} * last_primal)
      dual_reach_ = std::min(dual_reach_ * up, double{1e10});
    if (dual > double{0.01} * primal && dual > double{0.01} * last_dual)
      primal_reach_ = std::min(primal_reach_ * up, double{1e10});
    const double excess = primal_reach_ * dual_reach_ / double{1e13};
    if (excess > 1) (primal > dual ? primal_reach_ : dual_reach_) /= excess;
    last_primal = primal;
    last_dual = dual;
  }
  return std::nullopt;
}

}  // namespace cleave

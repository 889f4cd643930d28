#include "core/methods/admm/admm_polish.h"

#include <array>

namespace cleave {
namespace {

constexpr double kShareOfWork = 0.1;
// The Newton steps that the budget must hold for an attempt.
constexpr double kStepsIfSettled = 1;
constexpr double kStepsOtherwise = 30;
// An attempt may borrow this many steps from the next one.
constexpr double kOverdraftSteps = 4;
// How many ADMM steps each proximal step is worth. Beyond the last, the factorisation loses all its digits.
constexpr std::array kReaches = {1e4, 1e5, 1e6, 1e7, 1e7};

int Side(double multiplier) { return (multiplier > 0) - (multiplier < 0); }

}  // namespace

Polisher::Polisher(const AdmmProgram& program, AdmmSystem& system, const MethodContext& context)
    : program_(program), system_(system), context_(context), first_iteration_(context.iterations) {}

double Polisher::Budget() const {
  return kShareOfWork * static_cast<double>(context_.iterations - first_iteration_) - spent_;
}

bool Polisher::IsDue(const SplitPoint& from, const SplitPoint& to) const {
  const double steps = Budget() / StepWork();
  if (!system_.IsFactored() || steps < kStepsIfSettled) return false;
  if (steps >= kStepsOtherwise) return true;
  for (int32_t at = 0; at < program_.Size(); ++at) {
    if (!program_.IsFixed(at) && Side(from.multipliers[at]) != Side(to.multipliers[at])) return false;
  }
  return true;
}

bool Polisher::Polish(SplitPoint point, double rho) {
  ActiveSetNewton newton(program_, system_);
  const double budget = Budget() + kOverdraftSteps * StepWork();
  for (const double reach : kReaches) {
    newton.Centre(point, rho * reach, rho / reach);
    auto outcome = ActiveSetNewton::Outcome::kMoved;
    while (outcome == ActiveSetNewton::Outcome::kMoved && newton.work() < budget) {
      context_.monitor.stop.ThrowIfRaised();
      outcome = newton.Step();
    }
    point = newton.Point();
    if (context_.referee.AcceptsPoint(program_.Unstack(point))) return true;
    if (outcome != ActiveSetNewton::Outcome::kSolved) break;
  }
  // ADMM needs its own factor back.
  spent_ += newton.work() + system_.FactorWork();
  return false;
}

}  // namespace cleave

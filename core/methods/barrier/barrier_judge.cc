#include "core/methods/barrier/barrier_judge.h"

namespace cleave {
namespace {

constexpr int kMaxIterations = 400;
constexpr int kMaxIdleIterations = 25;
constexpr int kMaxSuspiciousIterations = 5;
// The referee's gap is in other units than ours, so offers begin well before ours meets the tolerance.
constexpr double kOfferingMargin = 100;

}  // namespace

std::optional<Ending> BarrierJudge::Judge(const BarrierMeasures& measures) {
  const double gap = measures.Relative().gap;
  if (!std::isfinite(gap)) return Ending::kStalled;
  if (gap <= kOfferingMargin * context_.settings.tolerance && context_.referee.AcceptsPoint(system_.Point())) {
    return Ending::kAccepted;
  }
  if (const std::optional<Ending> ending = JudgeDivergence(measures)) return ending;
  if (context_.iterations >= context_.settings.max_iterations) return GiveUp(Ending::kIterationLimit);
  if (IsStalled(measures)) return GiveUp(Ending::kStalled);
  return std::nullopt;
}

Ending BarrierJudge::GiveUp(Ending ending) {
  return context_.referee.AcceptsPoint(system_.Point()) ? Ending::kAccepted : ending;
}

// The multipliers rule out every point far larger than the iterate's x, or x does the same for the multipliers.
std::optional<Ending> BarrierJudge::JudgeDivergence(const BarrierMeasures& measures) {
  const bool infeasible = measures.farkas_stray < 1e-3 * measures.farkas_gain;
  const bool unbounded = measures.ray_stray < 1e-4 * measures.ray_gain;
  if (infeasible && context_.referee.AcceptsFarkas(system_.Point().y)) return Ending::kAccepted;
  if (unbounded && context_.referee.AcceptsRay(system_.Point().x)) return GiveUp(Ending::kAccepted);
  suspicious_iterations_ = infeasible || unbounded ? suspicious_iterations_ + 1 : 0;
  if (!context_.settings.may_suspect || suspicious_iterations_ < kMaxSuspiciousIterations) return std::nullopt;
  return GiveUp(infeasible ? Ending::kLooksInfeasible : Ending::kLooksUnbounded);
}

bool BarrierJudge::IsStalled(const BarrierMeasures& measures) {
  const std::array<double, 3> now = {measures.primal_residual, measures.dual_residual, measures.Gap()};
  ++idle_iterations_;
  for (size_t at = 0; at < now.size(); ++at) {
    if (!(now[at] < 0.8 * least_[at])) continue;
    least_[at] = now[at];
    idle_iterations_ = 0;
  }
  const Residuals relative = measures.Relative();
  const bool is_exhausted = std::max({relative.primal, relative.dual, relative.gap}) < 1e-25;
  return is_exhausted || idle_iterations_ > kMaxIdleIterations || context_.iterations >= kMaxIterations;
}

}  // namespace cleave

#include "core/methods/barrier/barrier_regulariser.h"

namespace cleave {
namespace {

// √(ρδ) falls with the gap, between these.
constexpr double kFirstLevel = 1e-10;
constexpr double kLastLevel = 1e-12;
constexpr double kMostImbalance = 1e4;
constexpr double kMostEasing = 1e-8;

// Whether a residual that is more than rounding, and is what keeps the method from ending, fell much less than it
// should.
bool IsHeldBack(double before, double after, double step, double size, bool matters) {
  return matters && after > 1e-15 * size && after > (1 - 0.8 * step) * before;
}

}  // namespace

Regularisation BarrierRegulariser::Choose(const BarrierMeasures& measures) const {
  const double level = boost_ * std::clamp(1e-4 * measures.Relative().gap, kLastLevel, kFirstLevel);
  // ρ has the units of a dual over a primal value, and δ the reverse.
  const double balance =
      std::clamp((1e-3 + measures.dual_size) / (1e-3 + measures.primal_size), 1 / kMostImbalance, kMostImbalance);
  return {easing_.primal * level * balance, easing_.dual * level / balance};
}

void BarrierRegulariser::NoteStep(const BarrierMeasures& before, const BarrierMeasures& after, const Steps& steps,
                                  bool was_accurate) {
  boost_ = std::max(1.0, boost_ / 3);
  if (!was_accurate) return;
  const Residuals relative = after.Relative();
  const auto matters = [&](double effect, double residual) {
    return residual > 1e-14 && (effect > 0.1 * after.products || residual > 0.1 * relative.gap);
  };
  if (IsHeldBack(before.primal_residual, after.primal_residual, steps.primal, after.primal_size,
                 matters(after.primal_effect, relative.primal))) {
    easing_.dual = std::max(easing_.dual / 10, kMostEasing);
  }
  if (IsHeldBack(before.dual_residual, after.dual_residual, steps.dual, after.dual_size,
                 matters(after.dual_effect, relative.dual))) {
    easing_.primal = std::max(easing_.primal / 10, kMostEasing);
  }
}

void BarrierRegulariser::NoteFailure() { boost_ *= 30; }

}  // namespace cleave

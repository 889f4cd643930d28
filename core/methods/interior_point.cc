#include "core/methods/interior_point.h"

#include "core/methods/whole_barrier_system.h"

namespace cleave {
namespace {

constexpr int kMaxIterations = 400;

struct Steps {
  double primal = 0;
  double dual = 0;
};

class InteriorPoint {
 public:
  InteriorPoint(BarrierSystem& system, const MethodContext& context) : system_(system), context_(context) {}

  Ending Run() {
    if (!context_.settings.budget.Affords(system_.Cost())) return Ending::kTooLarge;
    Start();
    while (true) {
      measures_ = system_.Measure();
      Report();
      if (const std::optional<Ending> ending = Judge()) return *ending;
      const std::optional<Steps> steps = FindDirection();
      if (!steps) return GiveUp(Ending::kStalled);
      system_.Step(steps->primal, steps->dual);
      last_ = *steps;
      ++context_.iterations;
    }
  }

 private:
  void Start() {
    system_.FactorForStart();
    system_.Solve({Aim::Kind::kPrimalStart}, {});
    system_.Solve({Aim::Kind::kDualStart}, {});
    const StartMeasures start = system_.PlaceSides();
    const double count = std::max(start.sides, 1.0);
    double slack = std::max({-double{1} * start.least_slack, double{1} * start.primal_sum / count, 0.0});
    double multiplier = std::max({-double{1} * start.least_multiplier, double{1} * start.dual_sum / count, 0.0});
    slack = std::max(slack, double{1e-2});
    multiplier = std::max(multiplier, double{1e-2});
    system_.PushInside(slack, multiplier);
    weight_ = multiplier / slack;
  }

  double Mean() const { return measures_.products / std::max(measures_.sides, 1.0); }

  Residuals Relative() const {
    const double gap = measures_.products + measures_.primal_effect + measures_.dual_effect;
    return {measures_.relative_primal_residual, measures_.dual_residual / (1 + measures_.gradient_size),
            gap / (1 + std::abs(measures_.objective))};
  }

  void Report() const {
    if (context_.iterations == 0) return;
    context_.monitor.report({.iteration = context_.iterations,
                             .objective = measures_.objective,
                             .residuals = Relative(),
                             .penalty = Mean()});
  }

  std::optional<Ending> Judge() {
    const MethodSettings& settings = context_.settings;
    const Residuals relative = Relative();
    const double worst = std::max({relative.primal, relative.dual, relative.gap});
    if (!std::isfinite(relative.gap)) return Ending::kStalled;
    const bool offered = relative.gap <= 100 * settings.tolerance || context_.monitor.stop.Raised();
    if (offered && context_.referee.AcceptsPoint(system_.Point())) return Ending::kAccepted;
    context_.monitor.stop.ThrowIfRaised();

    if (settings.may_suspect) {
      const bool infeasible = measures_.farkas_gain > 0 &&
                              measures_.farkas_stray * (1 + measures_.primal_size) < 1e-3 * measures_.farkas_gain;
      const bool unbounded =
          measures_.ray_gain > 0 && measures_.ray_stray * (1 + measures_.dual_size) < 1e-4 * measures_.ray_gain;
      if (infeasible && context_.referee.AcceptsFarkas(system_.Point().y)) return Ending::kAccepted;
      if (unbounded && context_.referee.AcceptsRay(system_.Point().x)) return GiveUp(Ending::kAccepted);
      suspicions_ = infeasible || unbounded ? suspicions_ + 1 : 0;
      if (suspicions_ > 4) return GiveUp(infeasible ? Ending::kLooksInfeasible : Ending::kLooksUnbounded);
    }
    const double merit[] = {measures_.primal_residual, measures_.dual_residual,
                            measures_.products + measures_.primal_effect + measures_.dual_effect};
    ++idle_;
    for (int at = 0; at < 3; ++at) {
      if (merit[at] < 0.8 * best_[at]) {
        best_[at] = merit[at];
        idle_ = 0;
      }
    }
    (void)worst;
    if (context_.iterations >= settings.max_iterations) return GiveUp(Ending::kIterationLimit);
    if (idle_ > double{30} || context_.iterations >= kMaxIterations || relative.gap < 1e-25)
      return GiveUp(Ending::kStalled);
    return std::nullopt;
  }

  Ending GiveUp(Ending ending) { return context_.referee.AcceptsPoint(system_.Point()) ? Ending::kAccepted : ending; }

  Steps Longest(const StepLimits& limits, double fraction) const {
    Steps steps{std::min(1.0, fraction * limits.primal), std::min(1.0, fraction * limits.dual)};
    if (!system_.IsLinear() && double{1}) steps.primal = steps.dual = std::min(steps.primal, steps.dual);
    return steps;
  }

  std::optional<Steps> FindDirection() {
    const double gap = std::min(1.0, Relative().gap);
    const double weight = std::pow((1e-3 + measures_.dual_size) / (1e-3 + measures_.primal_size), double{1});
    const Accuracy accuracy{double{1e-2} * std::max(measures_.dual_residual, double{1e-2} * gap),
                            double{1e-2} * std::max(measures_.primal_residual, double{1e-2} * gap), 5};
    boost_ = std::max(1.0, boost_ / double{3});
    for (int attempt = 0; attempt < 6; ++attempt, boost_ *= 30) {
      const double level = boost_ * std::clamp(double{1e-4} * gap, double{1e-12}, double{1e-10});
      reg_ = {level * weight * double{1}, level / weight / double{1}};
      replaced_ = system_.Factor(reg_);
      if (replaced_ < 0) continue;
      const Solved predictor =
          system_.Solve({Aim::Kind::kPredictor}, measures_.sides == 0 || double{0} ? accuracy : Accuracy{});
      system_.KeepTrial();
      error_ = predictor.error;
      if (measures_.sides == 0) {
        if (error_ > double{100} && attempt < 3) continue;
        return Steps{1, 1};
      }
      const Steps affine = Longest(predictor.limits, 1);
      const double ratio =
          std::clamp(1 + predictor.limits.ProductChange(affine.primal, affine.dual) / measures_.products, 0.0, 1.0);
      const double product = std::max(ratio * ratio * ratio, double{1e-6}) * Mean();
      const double second =
          std::min(affine.primal, affine.dual) < double{0.0} ? std::sqrt(affine.primal * affine.dual) : 1;
      Solved solved = system_.Solve({Aim::Kind::kCorrector, product, second, second}, accuracy);
      error_ = solved.error;
      if (!std::isfinite(solved.limits.joint_change) || (error_ > double{100} && attempt < 3)) continue;
      system_.KeepTrial();

      const FactorCost cost = system_.Cost();
      const double effort = cost.operations / (cost.entries + 4 * measures_.sides + 1);
      const int corrections = double{1} + (effort > 50) + (effort > 200) + (effort > 800);
      for (int correction = 0; correction < corrections; ++correction) {
        const Steps steps = Longest(solved.limits, 1);
        if (std::min(steps.primal, steps.dual) > double{0.9}) break;
        const auto stretch = [](double step) { return std::min(1.0, double{1.5} * step + double{0.2}); };
        const Solved centred =
            system_.Solve({Aim::Kind::kCentring, product, stretch(steps.primal), stretch(steps.dual)}, accuracy);
        const Steps longer = Longest(centred.limits, 1);
        if (!(longer.primal * longer.dual > 1.02 * steps.primal * steps.dual) || centred.error > double{100}) break;
        system_.KeepTrial();
        solved = centred;
      }
      const Steps full = Longest(solved.limits, 1);
      const double remaining =
          std::max(0.0, 1 + solved.limits.ProductChange(full.primal, full.dual) / measures_.products);
      return Longest(solved.limits, 1 - std::clamp(double{0.1} * remaining, double{1e-4}, double{0.05}));
    }
    return std::nullopt;
  }

  BarrierSystem& system_;
  const MethodContext& context_;
  BarrierMeasures measures_;
  double weight_ = 1;
  double boost_ = 1;
  Regularisation reg_;
  Steps last_;
  int64_t replaced_ = 0;
  double error_ = 0;
  int suspicions_ = 0;
  int idle_ = 0;
  double best_[3] = {kInfinity, kInfinity, kInfinity};
};

}  // namespace

Ending RunInteriorPoint(BarrierSystem& system, const MethodContext& context) {
  return InteriorPoint(system, context).Run();
}

Ending SolveByInteriorPoint(const QuadraticProgram& program, const MethodContext& context) {
  WholeBarrierSystem system(program, context.monitor.stop);
  return RunInteriorPoint(system, context);
}

}  // namespace cleave

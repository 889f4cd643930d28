#include "core/methods/program_admm.h"

#include <utility>

#include "core/methods/admm_certificate.h"
#include "core/methods/admm_iteration.h"
#include "core/methods/admm_penalty.h"
#include "core/methods/admm_polish.h"
#include "core/methods/admm_restart.h"

namespace cleave {
namespace {

constexpr auto kCheckInterval = int(double{10});

class AdmmRun {
 public:
  AdmmRun(const QuadraticProgram& program, const MethodContext& context)
      : context_(context),
        program_(program),
        system_(program_, context.settings.budget, context.monitor.stop),
        iteration_(program_, system_),
        penalty_(program_, system_, context.settings.rho),
        watch_(program_, context),
        polisher_(program_, system_, watch_, context) {}

  Ending Solve() {
    const PrimalDual origin{Vector(program_.Columns()), Vector(program_.matrix.rows)};
    anchor_ = program_.Stack(context_.settings.start.value_or(origin));
    if (!context_.settings.start) std::ranges::fill(anchor_.multipliers, 0);
    if (!iteration_.SetPenalties(penalty_.Penalties())) return Ending::kStalled;
    iteration_.Restart(anchor_);
    try {
      const Ending ending = Iterate();
      return ending == Ending::kAccepted || OfferPoint() ? Ending::kAccepted : ending;
    } catch (const Stopped&) {
      OfferPoint();
      throw;
    }
  }

 private:
  Ending Iterate() {
    RestartRule restart(iteration_.Residual());
    while (context_.iterations < context_.settings.max_iterations) {
      context_.monitor.stop.ThrowIfRaised();
      iteration_.Step();
      ++context_.iterations;
      if (context_.settings.trace || context_.iterations >= next_offer_) Report();
      if (context_.iterations >= next_offer_) {
        if (const auto ending = Offer()) return *ending;
      }
      if (iteration_.steps() % kCheckInterval != 0) continue;
      const double residual = iteration_.Residual();
      if (!std::isfinite(residual)) return Ending::kStalled;
      if (restart.IsDue(residual, iteration_.steps(), context_.iterations)) {
        if (const auto ending = Restart()) return *ending;
        restart = RestartRule(iteration_.Residual());
      }
    }
    return Ending::kIterationLimit;
  }

  std::optional<Ending> Restart() {
    SplitPoint point = iteration_.Point();
    bool must_factor = penalty_.Update(anchor_, point, iteration_.steps());
    if (polisher_.IsDue()) {
      if (const auto ending = polisher_.Polish(point, penalty_)) return ending;
      must_factor = true;
    }
    if (must_factor && !iteration_.SetPenalties(penalty_.Penalties())) return Ending::kStalled;
    anchor_ = std::move(point);
    iteration_.Restart(anchor_);
    return std::nullopt;
  }

  bool OfferPoint() { return context_.referee.AcceptsPoint(iteration_.Candidate()); }

  std::optional<Ending> Offer() {
    if (OfferPoint()) return Ending::kAccepted;
    const int64_t parts = context_.referee.Shortfall() < 100 ? 16 : 4;
    next_offer_ = context_.iterations + std::max<int64_t>(160 / parts, context_.iterations / parts);
    return watch_.Inspect(iteration_.Point(), iteration_.Drift());
  }

  void Report() const {
    Progress progress = iteration_.Measure();
    progress.iteration = context_.iterations;
    progress.penalty = penalty_.rho();
    context_.monitor.report(progress);
  }

  const MethodContext& context_;
  const SplitProgram program_;
  AdmmSystem system_;
  AdmmIteration iteration_;
  PenaltyRule penalty_;
  CertificateWatch watch_;
  Polisher polisher_;
  SplitPoint anchor_;
  int64_t next_offer_ = 2;
};

}  // namespace

Ending SolveByAdmm(const QuadraticProgram& program, const MethodContext& context) {
  return AdmmRun(program, context).Solve();
}

}  // namespace cleave

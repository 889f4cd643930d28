#include "core/methods/program/block_program.h"

#include "core/methods/barrier/interior_point.h"
#include "core/methods/program/block_admm.h"
#include "core/methods/program/program_block.h"
#include "core/methods/program/program_referee.h"

namespace cleave {
namespace {

// The parts' Schur complements cross the network in every iteration, and together may have this many entries: 1 GB.
constexpr size_t kMostSchurEntries = size_t{1} << 27;

class RemoteExaminer : public Examiner {
 public:
  RemoteExaminer(Executor& executor, int32_t block) : executor_(executor), block_(block) {}

  CheckedPoint Restore(PrimalDual point, double tolerance) const override {
    return executor_.Ask(block_, ExaminePoint{std::move(point), tolerance});
  }
  std::optional<Vector> CertifyFarkas(const Vector& multipliers) const override {
    return executor_.Ask(block_, ExamineCertificate{false, multipliers});
  }
  std::optional<Vector> CertifyRay(const Vector& direction) const override {
    return executor_.Ask(block_, ExamineCertificate{true, direction});
  }

 private:
  Executor& executor_;
  int32_t block_;
};

class BlockSolver {
 public:
  BlockSolver(const ProgramLayout& layout, const ProgramRequest& request, Executor& executor, const Monitor& monitor)
      : layout_(layout),
        request_(request),
        executor_(executor),
        whole_block_(static_cast<int32_t>(layout.links.size())),
        examiner_(executor, whole_block_),
        referee_(examiner_, request.options.tolerance),
        settings_{.tolerance = request.options.tolerance,
                  .max_iterations = request.MaxIterations(),
                  .rho = request.options.rho,
                  .trace = request.trace,
                  .budget = BudgetFor(request.options)},
        monitor_{monitor.stop, [this, &monitor](Progress progress) {
                   progress.rounds = result_.rounds;
                   progress.objective = request_.Shown(progress.objective / objective_scale_);
                   progress.seconds = stopwatch_.Seconds();
                   monitor.report(progress);
                 }} {}

  BlockOutcome Solve() {
    ProgramOutcome& outcome = result_.outcome;
    outcome.method = request_.method == Method::kAdmm ? Method::kAdmm : Method::kInteriorPoint;
    Status fallback = Status::kIterationLimit;
    try {
      Prepare();
      if (!referee_.Verdict()) RunMethods();
      result_.is_final = referee_.Verdict() || outcome.iterations >= settings_.max_iterations;
    } catch (const Stopped&) {
      fallback = StoppedStatus(monitor_.stop);
    }
    referee_.Conclude(fallback, outcome);
    return std::move(result_);
  }

 private:
  void Prepare() {
    PrepareProgram::Reply prepared = executor_.Ask(whole_block_, PrepareProgram{request_});
    if (prepared.warning) result_.outcome.warnings.push_back(*prepared.warning);
    objective_scale_ = prepared.objective_scale;
    settings_.start = std::move(prepared.reduced_start);
    referee_.Keep(std::move(prepared.first));
  }

  void RunMethods() {
    const MethodContext context{settings_, referee_, monitor_, result_.outcome.iterations};
    if (request_.method != Method::kAdmm) {
      if (RunInteriorPointAcrossBlocks(context) != Ending::kTooLarge || request_.method == Method::kInteriorPoint) {
        return;
      }
      result_.outcome.method = Method::kAdmm;
    }
    RunBlockAdmm(layout_, executor_, result_.rounds, context);
  }

  Ending RunInteriorPointAcrossBlocks(const MethodContext& context) {
    if (layout_.SchurEntries() > kMostSchurEntries) return Ending::kTooLarge;
    while (true) {
      try {
        BarrierSystem system(layout_, executor_, result_.rounds, monitor_.stop);
        return RunInteriorPoint(system, context);
      } catch (const BarrierStateLost&) {
        // A block has moved and its share of the iterate is gone, so the method starts again.
        monitor_.stop.ThrowIfRaised();
      }
    }
  }

  const Stopwatch stopwatch_;
  const ProgramLayout& layout_;
  const ProgramRequest& request_;
  Executor& executor_;
  int32_t whole_block_;
  RemoteExaminer examiner_;
  ProgramReferee referee_;
  MethodSettings settings_;
  Monitor monitor_;
  double objective_scale_ = 1;
  BlockOutcome result_;
};

}  // namespace

BlockOutcome SolveAcrossBlocks(const ProgramLayout& layout, const ProgramRequest& request, Executor& executor,
                               const Monitor& monitor) {
  return BlockSolver(layout, request, executor, monitor).Solve();
}

}  // namespace cleave

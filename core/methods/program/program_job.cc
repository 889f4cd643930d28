#include "core/methods/program/program_job.h"

#include "core/base/error.h"
#include "core/methods/program/block_program.h"
#include "core/methods/program/program_block.h"

namespace cleave {
namespace {

// A job that was stopped before any block replied has no values.
NamedValues Name(std::vector<std::string> names, Vector values) {
  if (values.empty()) values.resize(names.size(), kUnknown);
  if (names.size() != values.size()) throw SystemError("a block's reply does not match the size of the model");
  return {std::move(names), std::move(values)};
}

Result ToResult(ProgramPlan plan, ProgramOutcome outcome, int64_t blocks, int64_t rounds) {
  const double sense = plan.maximize ? -1 : 1;
  Solution solution;
  if (outcome.status == Status::kInfeasible) {
    solution.certificate = Name(plan.row_names, std::move(outcome.certificate));
  }
  if (outcome.status == Status::kUnbounded) {
    solution.certificate = Name(plan.column_names, std::move(outcome.certificate));
  }
  solution.variables = Name(std::move(plan.column_names), std::move(outcome.point.x));
  solution.duals = Name(std::move(plan.row_names), Scaled(sense, std::move(outcome.point.y)));
  return {.status = outcome.status,
          .objective = sense * outcome.objective,
          .residuals = outcome.residuals,
          .method = std::string(kMethodNames.Name(outcome.method)),
          .blocks = blocks,
          .structure = std::move(plan.structure),
          .iterations = outcome.iterations,
          .rounds = rounds,
          .warnings = std::move(outcome.warnings),
          .solution = std::move(solution)};
}

ProgramOutcome SolveOnOneWorker(int32_t block, const ProgramRequest& request, Executor& executor,
                                const Monitor& monitor) {
  try {
    return executor.Ask(block, SolveWhole{request});
  } catch (const Stopped&) {
    return {.status = StoppedStatus(monitor.stop), .method = request.method};
  }
}

}  // namespace

Result RunProgramJob(ProgramPlan plan, const Options& options, Executor& executor, const Monitor& monitor) {
  ProgramRequest request{options, plan.method, std::move(plan.start), plan.trace, plan.maximize};
  const int32_t parts = plan.Parts();
  BlockOutcome across;
  if (plan.layout) {
    across = SolveAcrossBlocks(*plan.layout, request, executor, monitor);
    if (across.is_final) return ToResult(std::move(plan), std::move(across.outcome), parts, across.rounds);
    plan.structure += " The blocks reached no verdict, so the model was then solved whole.";
    request.options.max_iterations = request.MaxIterations() - across.outcome.iterations;
  }
  ProgramOutcome outcome = SolveOnOneWorker(parts, request, executor, monitor);
  outcome.iterations += across.outcome.iterations;
  return ToResult(std::move(plan), std::move(outcome), 1, across.rounds + 1);
}

}  // namespace cleave

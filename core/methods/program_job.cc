#include "core/methods/program_job.h"

#include "core/base/error.h"
#include "core/methods/program_block.h"

namespace cleave {
namespace {

NamedValues Name(std::vector<std::string> names, Vector values) {
  if (names.size() != values.size()) throw SystemError("a block's reply does not match the size of the model");
  return {std::move(names), std::move(values)};
}

Result ToResult(ProgramPlan plan, ProgramOutcome outcome) {
  const double sense = plan.maximize ? -1 : 1;
  Solution solution;
  if (outcome.status == Status::kInfeasible)
    solution.certificate = Name(plan.row_names, std::move(outcome.certificate));
  if (outcome.status == Status::kUnbounded)
    solution.certificate = Name(plan.column_names, std::move(outcome.certificate));
  solution.variables = Name(std::move(plan.column_names), std::move(outcome.point.x));
  solution.duals = Name(std::move(plan.row_names), Scaled(sense, std::move(outcome.point.y)));
  return {.status = outcome.status,
          .objective = sense * outcome.objective,
          .residuals = outcome.residuals,
          .method = std::string(kMethodNames.Name(outcome.method)),
          .blocks = 1,
          .iterations = outcome.iterations,
          .rounds = 1,
          .warnings = std::move(outcome.warnings),
          .solution = std::move(solution)};
}

}  // namespace

Result RunProgramJob(ProgramPlan plan, const Options& options, Executor& executor, const Monitor& monitor) {
  ProgramOutcome outcome;
  try {
    outcome = executor.Ask(0, SolveWhole{{options, plan.method, plan.start, plan.trace, plan.maximize}});
  } catch (const Stopped&) {
    outcome = {.status = StoppedStatus(monitor.stop),
               .method = plan.method,
               .point = {Vector(plan.column_names.size(), kUnknown), Vector(plan.row_names.size(), kUnknown)}};
  }
  return ToResult(std::move(plan), std::move(outcome));
}

}  // namespace cleave

#include "core/methods/run_job.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/methods/fit_admm.h"

namespace cleave {
namespace {

FitPlan PlanOf(const JobSpec& spec) {
  if (spec.kind != FitPlan::kKind) throw InputError("jobs of kind {} are unknown here", Quoted(spec.kind));
  auto plan = Decode<FitPlan>(spec.plan);
  plan.Validate();
  return plan;
}

}  // namespace

void ValidateJob(const JobSpec& spec, size_t blocks) {
  spec.options.Validate();
  const size_t expected = static_cast<size_t>(PlanOf(spec).shards) + 1;
  if (blocks != expected) throw InputError("the job has {} blocks, but its plan has {}", blocks, expected);
}

Result RunJob(const JobSpec& spec, Executor& executor, const Monitor& monitor) {
  const Stopwatch stopwatch;
  Result result = FitByAdmm(PlanOf(spec), spec.options, executor, monitor);
  result.tolerance = spec.options.tolerance;
  result.read_seconds = spec.read_seconds;
  result.solve_seconds = stopwatch.Seconds();
  result.warnings.insert(result.warnings.begin(), spec.warnings.begin(), spec.warnings.end());
  return result;
}

}  // namespace cleave

#pragma once

#include "core/methods/executor.h"
#include "core/model/options.h"
#include "core/model/result.h"
#include "core/split/program_plan.h"

namespace cleave {

// Has the blocks solve the program, and puts the outcome in the model's own names and sense.
Result RunProgramJob(ProgramPlan plan, const Options& options, Executor& executor, const Monitor& monitor);

}  // namespace cleave

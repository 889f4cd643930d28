#pragma once

#include "core/methods/executor.h"
#include "core/model/options.h"
#include "core/model/result.h"
#include "core/split/split_plan.h"

namespace cleave {

// The coordinator's side of a split problem.
Result RunSplitJob(SplitPlan plan, const Options& options, Executor& executor, const Monitor& monitor);

}  // namespace cleave

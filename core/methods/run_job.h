#pragma once

#include "core/methods/executor.h"
#include "core/model/job.h"
#include "core/model/result.h"

namespace cleave {

// Throws InputError unless `spec` describes a job of a known kind with this many blocks.
void ValidateJob(const JobSpec& spec, size_t blocks);

// The coordinator's side of any job: the one entry for the client's own process and for the server. `executor` must
// report to the same monitor. A raised stop signal gives a result with the best point so far, not an exception.
Result RunJob(const JobSpec& spec, Executor& executor, const Monitor& monitor);

}  // namespace cleave

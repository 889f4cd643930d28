#pragma once

#include "client/arguments.h"
#include "core/base/stop.h"
#include "core/model/job.h"

namespace cleave {

// Reads the command's files and splits the problem into blocks, on the threads of the enclosing WithThreads.
Job LoadJob(const Arguments& arguments, const StopSignal& stop);

}  // namespace cleave

#pragma once

#include "client/arguments.h"
#include "core/base/stop.h"

namespace cleave {

// Repeats the check behind a result's status, prints each condition with its worst case, and returns the exit status.
int VerifyCommand(const Arguments& arguments, const StopSignal& interrupt);

}  // namespace cleave

#pragma once

#include "core/base/stop.h"

namespace cleave {

// Returns a signal that SIGINT, SIGTERM or SIGHUP raises; a second one ends the process at once. Call it before any
// other thread starts, since threads inherit the mask that keeps these signals from them.
StopSignal& StopOnSignals();

// Also raises `stop` when standard input closes. A temporary cluster's processes hold a pipe from the client there, so
// they end with it even if it is killed.
void StopWhenInputCloses(StopSignal& stop);

}  // namespace cleave

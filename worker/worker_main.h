// All that a user's own worker needs. examples/custom_function/ has a whole one.
#pragma once

#include <map>
#include <string>

#include "core/blocks/function_parameters.h"

namespace cleave {

// Runs a worker with the flags of cleave-worker and returns its exit status. Besides every built-in kind of block, it
// takes those whose "function" is "custom:NAME" for a NAME in `functions`. Factories may be called from several threads
// at once, and so may different Function objects.
int WorkerMain(int argc, char** argv, const std::map<std::string, FunctionFactory>& functions = {});

}  // namespace cleave

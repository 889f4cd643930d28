#pragma once

#include <optional>

#include "core/model/job.h"
#include "core/model/method.h"
#include "core/model/program/quadratic_program.h"
#include "core/model/result.h"

namespace cleave {

struct ProgramSetup {
  Method method = Method::kAuto;
  // An earlier solution to start from. Rows and variables are matched by name.
  std::optional<Solution> warm_start;
  bool trace = false;
  // The most blocks to look for; by default that follows from the model alone.
  std::optional<int> blocks;
  // In place of a search: each row's block, as ReadDecomposition gives it.
  std::optional<std::vector<int32_t>> row_blocks;
};

// The caller fills in the spec's options, title and read time.
Job SplitProgram(ProgramModel model, const ProgramSetup& setup, const StopSignal& stop);

}  // namespace cleave

#pragma once

#include <optional>

#include "core/model/job.h"
#include "core/model/method.h"
#include "core/model/quadratic_program.h"
#include "core/model/result.h"

namespace cleave {

struct ProgramSetup {
  Method method = Method::kAuto;
  // An earlier solution to start from. Rows and variables are matched by name.
  std::optional<Solution> warm_start;
  bool trace = false;
};

// The caller fills in the spec's options, title and read time.
Job SplitProgram(ProgramModel model, const ProgramSetup& setup);

}  // namespace cleave

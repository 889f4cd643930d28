#include "core/split/program_split.h"

#include "core/base/archive.h"
#include "core/base/error.h"
#include "core/model/program_check.h"
#include "core/split/program_plan.h"

namespace cleave {
namespace {

PrimalDual WarmStart(const Solution& earlier, const ProgramModel& model) {
  const QuadraticProgram& program = model.program;
  const auto usable = [](const std::optional<double>& value) { return value && std::isfinite(*value) ? *value : 0; };
  const auto variables = earlier.variables.Select(model.column_names);
  if (!variables.empty() && std::ranges::none_of(variables, [](const auto& value) { return value.has_value(); })) {
    throw InputError("the result given to --warm-start has none of this model's variables");
  }
  PrimalDual start;
  for (int32_t column = 0; column < program.Columns(); ++column) {
    start.x.push_back(std::clamp(usable(variables[column]), program.lower[column], program.upper[column]));
  }
  for (const auto& dual : earlier.duals.Select(model.row_names))
    start.y.push_back(model.maximize ? -usable(dual) : usable(dual));
  ClipDuals(program, start.y);
  return start;
}

}  // namespace

Job SplitProgram(ProgramModel model, const ProgramSetup& setup) {
  ProgramPlan plan{.maximize = model.maximize, .method = setup.method, .trace = setup.trace};
  if (setup.warm_start) plan.start = WarmStart(*setup.warm_start, model);
  plan.row_names = std::move(model.row_names);
  plan.column_names = std::move(model.column_names);
  Job job{
      .spec = {.kind = std::string(ProgramPlan::kKind), .plan = Encode(plan), .warnings = std::move(model.warnings)}};
  plan = {};
  job.blocks.push_back({std::string(WholeProgram::kKind), Encode(WholeProgram{std::move(model.program)})});
  return job;
}

}  // namespace cleave

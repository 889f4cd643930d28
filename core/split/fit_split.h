#pragma once

#include <optional>

#include "core/model/fit/table.h"
#include "core/model/job.h"
#include "core/model/result.h"

namespace cleave {

struct FitSetup {
  FitModel model;
  // By default the number of blocks follows from the size of the table alone.
  std::optional<int> blocks;
  // An earlier fit to start from. Features are matched by name.
  std::optional<FittedModel> warm_start;
};

// Cuts the table into runs of rows with about equal numbers of entries. The blocks share the table's storage. The
// caller fills in the spec's options, title and read time.
Job SplitFit(const Table& table, const FitSetup& setup);

}  // namespace cleave

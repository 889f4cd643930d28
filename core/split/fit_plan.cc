#include "core/split/fit_plan.h"

#include "core/base/error.h"

namespace cleave {

void FitPlan::Validate() const {
  model.Validate();
  const size_t features = feature_names.size();
  const bool sizes_agree = features <= kMaxFeatures && centres.size() == features && reach.size() == features + 1 &&
                           (warm_start.empty() || warm_start.size() == features + 1);
  if (!sizes_agree || shards < 1 || rows < shards || sample_stride < 1) {
    throw InputError("the sizes in a fit's plan do not agree");
  }
}

void RowShard::Validate() const {
  features.Validate();
  const bool sizes_agree = features.columns <= kMaxFeatures && std::cmp_equal(centres.size(), features.columns) &&
                           std::cmp_equal(targets.size(), features.rows);
  if (!kLossNames.Has(loss) || !sizes_agree || total_rows < features.rows || first_row < 0 ||
      first_row > total_rows - features.rows) {
    throw InputError("the sizes in a shard of rows do not agree");
  }
}

}  // namespace cleave

#pragma once

#include <cstdint>
#include <utility>

#include "core/linalg/vectors.h"

namespace cleave {

// Decides when to move the anchor: once the residual has fallen far, or has fallen somewhat and turned upwards, or the
// anchor has stood for a fixed share of the whole run. The last lets the penalties adapt when nothing else moves.
class RestartRule {
 public:
  // `residual` is the one at the new anchor.
  explicit RestartRule(double residual) : first_(residual), last_(residual) {}

  bool IsDue(double residual, int64_t steps, int64_t all_steps) {
    const bool rose = residual > std::exchange(last_, residual);
    return residual <= double{0.2} * first_ || (rose && residual <= double{0.8} * first_) ||
           static_cast<double>(steps) >= double{0.2} * static_cast<double>(all_steps);
  }

 private:
  double first_;
  double last_;
};

}  // namespace cleave

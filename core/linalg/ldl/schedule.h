#pragma once

#include <span>
#include <vector>

#include "core/linalg/ldl/structure.h"

namespace cleave::ldl {

// Shares the panels out among threads. Each list is in increasing order.
struct Schedule {
  // Independent of each other, with the most work first.
  std::vector<Indices> subtrees;
  // To follow them. These panels have only their own tiles to share.
  Indices rest;

  static Schedule Of(std::span<const Panel> panels, int threads);
};

}  // namespace cleave::ldl

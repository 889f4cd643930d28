#include "core/linalg/ldl/schedule.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace cleave::ldl {

Schedule Schedule::Of(std::span<const Panel> panels, int threads) {
  const auto count = static_cast<int32_t>(panels.size());
  // Of each subtree, and at the end of all.
  Vector operations(count + 1);
  for (int32_t k = 0; k < count; ++k) {
    operations[k] += static_cast<double>(panels[k].width) * panels[k].height * panels[k].height;
    operations[panels[k].parent] += operations[k];
  }
  constexpr double kLeastSharedOperations = 5e6;
  const bool shared = threads > 1 && operations[count] > kLeastSharedOperations;
  const double largest_share = shared ? operations[count] / (3 * threads) : 0;

  Schedule schedule;
  Indices roots;
  for (int32_t k = 0; k < count; ++k) {
    if (operations[k] > largest_share) {
      schedule.rest.push_back(k);
    } else if (operations[panels[k].parent] > largest_share) {
      roots.push_back(k);
    }
  }
  std::ranges::stable_sort(roots, std::greater(), [&](int32_t k) { return operations[k]; });
  for (const int32_t root : roots) {
    int32_t first = root;
    while (first > 0 && panels[first - 1].parent <= root) --first;
    Indices& subtree = schedule.subtrees.emplace_back(root + 1 - first);
    std::iota(subtree.begin(), subtree.end(), first);
  }
  return schedule;
}

}  // namespace cleave::ldl

#pragma once

#include <cstdint>
#include <span>

#include "core/linalg/vectors.h"

namespace cleave {

// values[indices[0]], values[indices[1]], ...
inline Vector Gather(std::span<const double> values, std::span<const int32_t> indices) {
  Vector gathered(indices.size());
  for (size_t at = 0; at < indices.size(); ++at) gathered[at] = values[indices[at]];
  return gathered;
}

inline Vector Joined(Vector first, const Vector& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

// target[indices[k]] = values[k].
inline void Scatter(std::span<const double> values, std::span<const int32_t> indices, std::span<double> target) {
  for (size_t at = 0; at < indices.size(); ++at) target[indices[at]] = values[at];
}

}  // namespace cleave

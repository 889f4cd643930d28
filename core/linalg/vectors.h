// Small operations on dense vectors. Sums run in index order, so the result never depends on where a vector is stored.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace cleave {

using Vector = std::vector<double>;

inline double Dot(std::span<const double> left, std::span<const double> right) {
  double sum = 0;
  for (size_t at = 0; at < left.size(); ++at) sum += left[at] * right[at];
  return sum;
}

// Σ |leftᵢ · rightᵢ|.
inline double AbsoluteDot(std::span<const double> left, std::span<const double> right) {
  double sum = 0;
  for (size_t at = 0; at < left.size(); ++at) sum += std::abs(left[at] * right[at]);
  return sum;
}

// sum += factor · term.
inline void AddScaled(std::span<double> sum, double factor, std::span<const double> term) {
  for (size_t at = 0; at < sum.size(); ++at) sum[at] += factor * term[at];
}

inline Vector Scaled(double factor, Vector values) {
  for (double& value : values) value *= factor;
  return values;
}

inline bool AllFinite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

}  // namespace cleave

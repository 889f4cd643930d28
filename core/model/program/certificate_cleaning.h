#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "core/model/program/quadratic_program.h"

namespace cleave {

inline int64_t CountNonzeros(const Vector& values) { return std::ssize(values) - std::ranges::count(values, 0.0); }

inline void NormaliseCertificate(Vector& certificate) {
  const double size = MaxNorm(certificate);
  for (double& entry : certificate) entry /= size;
}

// Returns whether the multipliers pass as a Farkas certificate. If they only just fail, they are first multiplied by
// the factors nearest to 1 that remove their strays. So a method need not reach the check's twelve digits itself.
bool SharpenFarkas(const QuadraticProgram& program, Vector& multipliers);

// An iterate's entries that should be zero are only small, and a certificate needs them exact. So entries below a
// fraction of the largest are dropped, the largest fraction first, which also names the fewest rows. `restore` takes
// what is left to the original program's terms. Returns the first that passes, with 1 as its largest magnitude.
std::optional<Vector> CleanCertificate(const Vector& candidate, auto restore, auto passes) {
  const double largest = MaxNorm(candidate);
  if (!std::isfinite(largest) || largest == 0) return std::nullopt;
  int64_t last_count = 0;
  for (const double fraction : {1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-13, 0.0}) {
    Vector kept = candidate;
    for (double& entry : kept) entry = std::abs(entry) > fraction * largest ? entry : 0;
    const int64_t count = CountNonzeros(kept);
    if (std::exchange(last_count, count) == count) continue;
    Vector certificate = restore(std::move(kept));
    NormaliseCertificate(certificate);
    if (passes(certificate)) return certificate;
  }
  return std::nullopt;
}

}  // namespace cleave

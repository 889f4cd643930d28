#pragma once

#include "core/linalg/ldl/factorisation.h"

namespace cleave::ldl {

// Solves with L in place, and subtracts the result's share from the border's entries.
void SubstituteForward(const Factors& factors, double* vector);

// Solves with DLᵀ in place, taking the border's entries as known.
void SubstituteBackward(const Factors& factors, double* vector);

}  // namespace cleave::ldl

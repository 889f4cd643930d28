#pragma once

#include "core/linalg/ldl/factorisation.h"

namespace cleave::ldl {

// S = E − BDBᵀ, where B is the border's rows of L, as an upper triangle packed by columns. It is formed on request, so
// that many small factors can be held at once without a dense matrix each.
Vector SchurComplement(const Factors& factors, const StopSignal& stop);

}  // namespace cleave::ldl

#pragma once

#include <cstdint>

#include "core/base/stop.h"
#include "core/linalg/ldl/elimination_tree.h"
#include "core/linalg/sparse_ldl.h"
#include "core/linalg/sparse_matrix.h"

namespace cleave::ldl {

// The best order found for the first `eliminated` indices, from the pattern alone.
//
// There are three candidates. One is minimum degree (AMD) on the whole graph. The others start by eliminating the
// sparse columns of the `positive` block that touch no other of that block, which for a linear program leaves the
// pattern of AAᵀ, and order the rest by minimum degree or by nested dissection (METIS). The quicker minimum degree is
// always found, and each other only if it may save more time than it takes.
EliminationTree ChooseOrder(const SparseMatrix& upper, int32_t positive, int32_t eliminated, Ordering ordering,
                            const StopSignal& stop);

}  // namespace cleave::ldl

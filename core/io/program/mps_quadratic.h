#pragma once

#include <vector>

#include "core/io/program/program_builder.h"

namespace cleave {

// How a section lists the matrix Q of the objective's term ½ xᵀQx.
enum class QuadraticListing {
  // QUADOBJ and QSECTION: an entry off the diagonal stands for its mirror image too.
  kTriangle,
  // QMATRIX.
  kFull,
};

// Adds the entries of one section to the objective. Warns or fails if they are not listed as the section promises.
void AddQuadraticSection(QuadraticListing listing, std::vector<SparseEntry> entries, ProgramBuilder& builder);

}  // namespace cleave

// A cut program as a split problem. Each part is a function of its own copies of its linking columns and of its
// contributions to its linking rows. The root is a function of the linking columns and of the totals of those
// contributions. The coupling says that the copies equal the root's columns and the contributions add up to its totals.
#pragma once

#include "core/methods/split/local_program.h"
#include "core/model/program/program_layout.h"
#include "core/model/program/program_part.h"
#include "core/model/split/split_check.h"

namespace cleave {

// Whether the Hessian joins one of the part's columns to a linking column. The part's share of the objective then need
// not be convex, so it is no function in this sense.
bool SharesCurvature(const ProgramPart& part);

// The part's columns and then its links, which are shared; its rows and then one for each contribution. The copies
// take the bounds of the root's columns.
SharedProgram PartFunction(const ProgramPart& part, const Vector& copy_lower, const Vector& copy_upper);

struct RootFunction {
  // Its columns are the root's and then the totals. Those that some part touches are shared.
  SharedProgram model;
  // The entries are the parts' links in order, and then the root's shared columns.
  Coupling coupling;
};

RootFunction MakeRootFunction(const ProgramLayout& layout);

}  // namespace cleave

// A light presolve, which removes
//
//  - fixed columns, and columns that nothing but their own cost and bounds decide;
//  - free and empty rows;
//  - rows with one entry, which become bounds;
//  - linear columns with one entry, in an equation, which becomes an inequality.
//
// It never decides that a program is infeasible or unbounded. A reduction that would show that is left undone, and
// the method finds the certificate.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/program/quadratic_program.h"

namespace cleave {

// How to get from the reduced program back to the original, which each function takes again.
struct Postsolve {
  // The row became a bound of the column, and was tighter than any before it on the sides marked.
  struct BoundRow {
    int32_t row = 0;
    int32_t column = 0;
    double entry = 0;
    bool gave_lower = false;
    bool gave_upper = false;
  };
  // The column is whatever makes the equation hold. Its cost moved to the row's other columns.
  struct SlackColumn {
    int32_t row = 0;
    int32_t column = 0;
    double entry = 0;
    double dual = 0;
  };

  std::vector<int32_t> kept_rows;
  std::vector<int32_t> kept_columns;
  // One per original column: its value if it was fixed, and otherwise zero.
  Vector fixed_values;
  // Both in the order in which they were removed.
  std::vector<BoundRow> bound_rows;
  std::vector<SlackColumn> slack_columns;

  // What is given must respect the reduced program's bounds and signs. The result then respects the original's exactly.
  PrimalDual RestorePoint(const QuadraticProgram& original, const PrimalDual& reduced) const;
  Vector RestoreFarkas(const QuadraticProgram& original, const Vector& reduced) const;
  Vector RestoreRay(const QuadraticProgram& original, const Vector& reduced) const;

  PrimalDual ReducePoint(PrimalDual point) const;
};

struct Presolved {
  QuadraticProgram program;
  Postsolve postsolve;
};

Presolved Presolve(const QuadraticProgram& original);

}  // namespace cleave

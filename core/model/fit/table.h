#pragma once

#include <string>
#include <vector>

#include "core/base/array.h"
#include "core/linalg/row_matrix.h"

namespace cleave {

// The data of a fit. Every number in it is finite.
struct Table {
  RowMatrix features;
  // One distinct UTF-8 name per column of `features`.
  std::vector<std::string> feature_names;
  // One per row: the value to predict or, when there are classes, the position of the row's class in `classes`.
  Array<double> targets;
  // The labels, sorted (as numbers if all are numbers). Empty when the target is a number.
  std::vector<std::string> classes;
  // Sentences about choices that the reader made.
  std::vector<std::string> warnings;
};

}  // namespace cleave

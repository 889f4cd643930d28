#pragma once

#include <cstdint>
#include <span>

#include "core/base/array.h"
#include "core/linalg/vectors.h"

namespace cleave {

// An immutable dense symmetric matrix. `packed` holds its upper triangle column by column.
struct SymmetricMatrix {
  int32_t size = 0;
  Array<double> packed;

  static size_t PackedSize(size_t size) { return size * (size + 1) / 2; }
  // The terms must have one size. They are added in order.
  static SymmetricMatrix Sum(std::span<const SymmetricMatrix> terms);

  bool HasSize(size_t expected) const {
    return std::cmp_equal(size, expected) && packed.size() == PackedSize(expected);
  }
  double Diagonal(size_t index) const { return packed[PackedSize(index) + index]; }
  Vector Times(std::span<const double> vector) const;
  // All size × size entries, multiplied by `factor`.
  Vector Unpack(double factor) const;

  void Fields(auto& visit) { visit(size, packed); }
};

}  // namespace cleave

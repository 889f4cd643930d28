#pragma once

#include <cstdint>
#include <vector>

namespace cleave {

// Which block each row and column of a program belongs to. No entry of A or P joins two different blocks.
struct BlockStructure {
  static constexpr int32_t kLinking = -1;

  // Each has a row or a column.
  int32_t blocks = 0;
  std::vector<int32_t> column_blocks;
  std::vector<int32_t> row_blocks;
};

}  // namespace cleave

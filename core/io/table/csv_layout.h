// Decides where each column of a delimited file goes in the table.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/io/table/cell.h"
#include "core/io/text/piece_reader.h"

namespace cleave {

// The columns that the first shard sets and every other must have.
struct CsvSchema {
  // The first shard; empty until it has been seen.
  std::string path;
  std::string target;
  std::vector<std::string> features;
  // Where the target is, if it has no name to be found by.
  size_t target_column = std::string::npos;
};

struct CsvLayout {
  // The places that are not a feature's.
  static constexpr int32_t kTarget = -1;
  static constexpr int32_t kRowName = -2;
  static constexpr int32_t kSpacer = -3;  // A column with no name, whose cells must be empty.

  std::string path;
  char delimiter = ',';
  Notation notation = Notation::kPoint;
  bool has_header = false;
  size_t features = 0;
  // For each column of the file, its name and its position among the features or one of the places above.
  std::vector<std::string> names;
  std::vector<int32_t> places;
};

// Reads a shard up to its first row. The first shard fills in `schema`, taking `target` as a name or else a number.
CsvLayout ReadCsvLayout(PieceReader& reader, const std::string& path, const std::string& target, CsvSchema& schema,
                        std::vector<std::string>& warnings);

}  // namespace cleave

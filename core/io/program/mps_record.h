// The data lines of an MPS file, in free or fixed format.
//
// A file does not say which format it has, and a pipe cannot be read twice, so each line is judged by whether its names
// exist and its numbers parse. Splitting at blanks is tried first. Once a line has made sense only in fixed columns,
// because a name has a space in it, fixed columns are tried first.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/program/program_builder.h"

namespace cleave {

using Words = std::vector<std::string_view>;

void SplitWords(std::string_view line, Words& words);

// Also takes Fortran's exponents, as in "1.5D3".
std::optional<double> ParseMpsNumber(std::string_view text);

// The fields of a data line.
enum class MpsLayout {
  kRow,        // type, row
  kColumn,     // column, then pairs of row and value; or a marker
  kSide,       // set, then pairs of row and value
  kBound,      // type, set, column, value
  kQuadratic,  // column, then pairs of column and value
};

struct MpsRecord {
  struct Pair {
    // A column, or a row. The N rows count down from -1.
    int32_t index = 0;
    double value = 0;
  };

  // In upper case: the type of a row, a bound or a marker.
  std::string type;
  // The row, column or set that the line is about. Empty if it continues the line above.
  std::string_view name;
  std::vector<Pair> pairs;
};

class MpsRecordParser {
 public:
  // `free_rows` holds the N rows, and `builder` the other names. Both grow as the file is read.
  MpsRecordParser(ProgramBuilder& builder, const NameTable& free_rows) : builder_(builder), free_rows_(free_rows) {}

  // Valid until the next call, and null if the line is a comment. Throws InputError.
  const MpsRecord* Parse(MpsLayout layout, std::string_view line, const Words& words);

 private:
  bool ReadEitherFormat(std::string_view line, const Words& words);
  // These return false and set `problem_` if the fields make no sense. A name in `fields` is empty if it is blank.
  bool Read(const Words& fields);
  bool ReadRow(const Words& fields);
  bool ReadBound(const Words& fields);
  bool ReadMarker(const Words& fields);
  bool ReadPairs(const Words& fields);
  bool ReadPair(std::string_view name, std::string_view number);
  bool Reject(std::string problem);

  ProgramBuilder& builder_;
  const NameTable& free_rows_;
  MpsLayout layout_ = MpsLayout::kRow;
  MpsRecord record_;
  std::string problem_;
  Words fixed_fields_;
  bool names_have_spaces_ = false;
  // The first line that was split at blanks though fixed columns gave it another meaning, or 0.
  int64_t ambiguous_line_ = 0;
};

}  // namespace cleave

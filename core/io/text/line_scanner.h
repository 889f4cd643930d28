#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace cleave {

// Cuts a line into cells and converts those that are short decimals: an optional minus, then digits with at most one
// decimal mark among them, in up to 15 bytes. Nearly all the text of a large data file is such cells.
//
// Parsing byte by byte mispredicts a branch or two per number, because lengths and signs vary. With AVX2 this finds
// all the separators first and then converts four cells at a time without a branch. Either way the result is
// correctly rounded: the digits and the power of ten are both exact doubles, so only their quotient rounds.
class LineScanner {
 public:
  // Cells end at either separator. `vectorize` can be turned off to test the portable code.
  LineScanner(char separator, char other_separator, char decimal_mark, bool vectorize = true);

  // `line` has no line end. The 64 bytes on either side of it must be readable, as they are in a Piece.
  void Scan(std::string_view line);

  // At least 1.
  size_t size() const { return size_; }
  std::string_view cell(size_t index) const { return {line_ + bounds_[index] + 1, line_ + bounds_[index + 1]}; }
  // One per cell, and NaN for a cell that is not a short decimal.
  const double* values() const { return values_.data(); }

 private:
  char separator_;
  char other_separator_;
  char decimal_mark_;
  bool vectorize_;
  const char* line_ = nullptr;
  size_t size_ = 0;
  // Cell i lies strictly between the offsets bounds_[i] and bounds_[i + 1].
  std::vector<ptrdiff_t> bounds_;
  std::vector<double> values_;
};

}  // namespace cleave

#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/io/json/json_value.h"
#include "core/io/program/program_reader.h"
#include "core/io/split/matrix_file.h"
#include "core/io/text/location.h"

namespace cleave {

// One object of a split problem's file, which is the whole problem or a block. Its errors name the file, the line and
// the block.
struct SplitObject {
  const std::string& path;
  const JsonValue& json;
  // Such as "x-block 2". Empty for the whole problem.
  std::string place;
  const StopSignal& stop;
  std::vector<std::string>& warnings;

  template <class... Args>
  [[noreturn]] void Fail(const JsonValue& at, fmt::format_string<Args...> format, Args&&... args) const {
    Location{path, at.line()}.Fail("{}{}{}", place, place.empty() ? "" : ": ",
                                   fmt::format(format, std::forward<Args>(args)...));
  }

  // Returns work(), and says where any InputError from it arose.
  auto At(const JsonValue& at, auto work) const {
    try {
      return work();
    } catch (const InputError& error) {
      Fail(at, "{}", error.what());
    }
  }

  const JsonValue& Required(std::string_view key) const;
  void ExpectDistinctKeys() const;
  // Any object may also have a "comment". `owner` is what has the keys, for the message.
  void ExpectKeys(std::string_view owner, std::span<const std::string_view> known) const;

  // A name relative to the problem's own directory.
  std::string FileNamedBy(const JsonValue& value) const;
  // A number, a list, a list of rows, or the name of a file. With `no_bound`, null stands for that.
  NumberArray Numbers(const JsonValue& value, std::optional<double> no_bound = std::nullopt) const;
};

// These two leave a number as it is, since its size comes from elsewhere. A list is a matrix of one row, and a matrix
// of one row is a vector.
NumberArray AsMatrix(NumberArray array);
NumberArray AsVector(NumberArray array);

NumberArray Scalar(double number);
// The array itself or, for a number, that multiple of the identity or a constant vector.
SparseMatrix MatrixOfOrder(NumberArray array, int32_t order);
SparseMatrix VectorOfLength(NumberArray array, int32_t length);

}  // namespace cleave

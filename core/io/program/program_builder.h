#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/io/program/name_table.h"
#include "core/io/program/program_reader.h"
#include "core/io/text/location.h"

namespace cleave {

// `value`, or an infinity if it stands for one as a bound. The convention is 1e20 and above, which writers with
// twelve-character fields round to 9.9999999e19 and the like.
inline double AsBound(double value) { return std::abs(value) < 9e19 ? value : std::copysign(kInfinity, value); }

// Collects a program as a file states it, with the rules and messages that all formats share.
class ProgramBuilder {
 public:
  // The bounds of a row or a variable.
  struct Bounds {
    double lower = 0;
    double upper = kInfinity;
    // The line that last changed them.
    int64_t line = 0;
    bool lower_given = false;
    bool upper_given = false;
  };

  ProgramBuilder(std::string_view path, const ProgramOptions& options) : here_{path, 1}, options_(options) {}

  // The line that errors and warnings name.
  int64_t line() const { return here_.line; }
  void set_line(int64_t line) { here_.line = line; }

  template <class... Args>
  [[noreturn]] void Fail(fmt::format_string<Args...> format, Args&&... args) const {
    here_.Fail(format, std::forward<Args>(args)...);
  }
  // Only the first warning with each format is kept; the others are counted.
  template <class... Args>
  void Warn(fmt::format_string<Args...> format, Args&&... args) {
    const fmt::string_view topic = format;
    if (CountWarning({topic.data(), topic.size()})) {
      warnings_.back().text = here_.Message(format, std::forward<Args>(args)...);
    }
  }
  // `feature` is a plural, such as "indicator constraints".
  [[noreturn]] void Refuse(std::string_view feature) const { Fail("{} are not supported", feature); }

  const NameTable& rows() const { return rows_; }
  const NameTable& columns() const { return columns_; }
  // The name must be new. A row with an empty name gets one at the end.
  int32_t AddRow(std::string_view name);
  // Adds the variable, with bounds 0 and ∞, if it is new.
  int32_t Column(std::string_view name);

  Bounds& RowBounds(int32_t row) { return row_bounds_[row]; }
  const Bounds& ColumnBounds(int32_t column) const { return column_bounds_[column]; }
  // These warn if they replace another value from the file.
  void SetLower(int32_t column, double value);
  void SetUpper(int32_t column, double value);
  // Narrows the bounds to lie within these.
  void Restrict(int32_t column, double lower, double upper);
  // Refuses the variable, unless the options relax it.
  void MarkInteger(int32_t column);

  // The objective is in the file's own sense. Repeated terms add up.
  void SetMaximize(bool maximize) { model_.maximize = maximize; }
  void AddConstant(double value);
  void AddCost(int32_t column, double value);
  // Adds value · x[first] · x[second] to the objective.
  void AddProduct(int32_t first, int32_t second, double value);
  void AddEntry(int32_t row, int32_t column, double value);

  ProgramModel Finish() &&;

 private:
  struct Warning {
    std::string_view topic;
    std::string text;
    int64_t repeats = 0;
  };

  // Returns true if the topic is new, and is now the last of `warnings_`.
  bool CountWarning(std::string_view topic);
  void RequireFinite(double value, int32_t column) const;
  void RequireFiniteSums(const SparseMatrix& matrix) const;
  void SetBound(int32_t column, double value, double& bound, bool& given);
  void MoveBounds(std::string_view noun, const std::vector<std::string>& names, std::vector<Bounds> bounds,
                  Vector& lower, Vector& upper);

  Location here_;
  ProgramOptions options_;
  ProgramModel model_;
  NameTable rows_;
  NameTable columns_;
  std::vector<Bounds> row_bounds_;
  std::vector<Bounds> column_bounds_;
  std::vector<SparseEntry> entries_;
  // With row ≤ column.
  std::vector<SparseEntry> products_;
  std::vector<Warning> warnings_;
};

}  // namespace cleave

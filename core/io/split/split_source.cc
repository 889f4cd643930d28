#include "core/io/split/split_source.h"

#include <filesystem>
#include <set>

#include "core/io/text/number.h"

namespace cleave {
namespace {

using Type = JsonValue::Type;

// Appends a list to `matrix` as a column.
void AddColumn(const SplitObject& object, const JsonValue& list, std::optional<double> no_bound, SparseMatrix& matrix) {
  int32_t row = 0;
  for (const JsonValue& entry : list.List()) {
    if (entry.type() == Type::kNull && no_bound) {
      matrix.Add(row, *no_bound);
    } else if (entry.type() != Type::kNumber) {
      object.Fail(entry, "entry {} of {}{} should be a number{}", row + 1, matrix.columns > 0 ? "a row of " : "",
                  Quoted(list.key()), no_bound ? ", or null for no bound" : "");
    } else if (entry.Number() != 0) {
      matrix.Add(row, entry.Number());
    }
    ++row;
  }
  matrix.EndColumn();
}

NumberArray InlineArray(const SplitObject& object, const JsonValue& value, std::optional<double> no_bound) {
  const std::vector<JsonValue>& items = value.List();
  const bool has_rows = !items.empty() && items[0].type() == Type::kList;
  const int64_t length = std::ssize(has_rows ? items[0].List() : items);
  if (length == 0) object.Fail(value, "{} is empty", Quoted(value.key()));
  SparseMatrix columns = SparseMatrix::Zero(static_cast<int32_t>(length), 0);
  if (!has_rows) {
    AddColumn(object, value, no_bound, columns);
    return {1, std::move(columns)};
  }
  for (const JsonValue& row : items) {
    if (row.type() != Type::kList || std::ssize(row.List()) != length) {
      object.Fail(row, "row {} of {} should be a list of {}, as row 1 is", columns.columns + 1, Quoted(value.key()),
                  Counted(length, "number"));
    }
    AddColumn(object, row, no_bound, columns);
  }
  return {2, columns.Transposed()};
}

}  // namespace

const JsonValue& SplitObject::Required(std::string_view key) const {
  const JsonValue* value = json.Find(key);
  if (value == nullptr) Fail(json, "\"{}\" is missing", key);
  return *value;
}

void SplitObject::ExpectDistinctKeys() const {
  std::set<std::string_view> seen;
  for (const JsonValue& member : json.Members()) {
    if (!seen.insert(member.key()).second) Fail(member, "{} is given twice", Quoted(member.key()));
  }
}

void SplitObject::ExpectKeys(std::string_view owner, std::span<const std::string_view> known) const {
  for (const JsonValue& member : json.Members()) {
    if (member.key() == "comment" || std::ranges::find(known, member.key()) != known.end()) continue;
    std::string list;
    for (const std::string_view key : known) list += fmt::format("{}{}", list.empty() ? "" : ", ", key);
    Fail(member, "unknown key {}; {} takes {}", Quoted(member.key()), owner, list);
  }
}

std::string SplitObject::FileNamedBy(const JsonValue& value) const {
  if (value.type() != Type::kText || value.Text().empty() || value.Text().find('\0') != std::string::npos) {
    Fail(value, "{} should be the name of a file", Quoted(value.key()));
  }
  return std::filesystem::path(path).parent_path() / value.Text();
}

NumberArray SplitObject::Numbers(const JsonValue& value, std::optional<double> no_bound) const {
  if (value.type() == Type::kNumber) return Scalar(value.Number());
  if (value.type() == Type::kNull && no_bound) return Scalar(*no_bound);
  if (value.type() == Type::kList) return InlineArray(*this, value, no_bound);
  if (value.type() != Type::kText) {
    Fail(value, "{} should be a number, a list or the name of a file", Quoted(value.key()));
  }
  if (ParseLocalNumber(value.Text(), '.') || ParseLocalNumber(value.Text(), ',')) {
    Fail(value, "{} is the text {}; write a number without quotes{}", Quoted(value.key()), Quoted(value.Text()),
         no_bound ? ", or null for no bound" : "");
  }
  const MatrixFile file{FileNamedBy(value), stop, warnings, no_bound};
  try {
    return ReadMatrixFile(file);
  } catch (const InputError& error) {
    Fail(value, "{}: {}", Quoted(value.key()), error.what());
  }
}

NumberArray AsMatrix(NumberArray array) {
  if (array.dimensions == 1) return {2, array.matrix.Transposed()};
  return array;
}

NumberArray AsVector(NumberArray array) {
  if (array.dimensions == 2 && array.matrix.rows == 1) return {1, array.matrix.Transposed()};
  return array;
}

NumberArray Scalar(double number) {
  const SparseEntry entry{0, 0, number};
  return {0, SparseMatrix::FromEntries(1, 1, {&entry, 1})};
}

SparseMatrix MatrixOfOrder(NumberArray array, int32_t order) {
  if (array.dimensions > 0) return std::move(array.matrix);
  SparseMatrix matrix = SparseMatrix::Zero(order, 0);
  for (int32_t column = 0; column < order; ++column) {
    if (array.matrix.Size() > 0) matrix.Add(column, array.matrix.values[0]);
    matrix.EndColumn();
  }
  return matrix;
}

SparseMatrix VectorOfLength(NumberArray array, int32_t length) {
  if (array.dimensions > 0) return std::move(array.matrix);
  SparseMatrix vector = SparseMatrix::Zero(length, 0);
  for (int32_t row = 0; row < length && array.matrix.Size() > 0; ++row) vector.Add(row, array.matrix.values[0]);
  vector.EndColumn();
  return vector;
}

}  // namespace cleave

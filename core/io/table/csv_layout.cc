#include "core/io/table/csv_layout.h"

#include <algorithm>
#include <span>
#include <unordered_map>

#include "core/io/table/csv_dialect.h"
#include "core/io/table/csv_header.h"
#include "core/io/text/encoding.h"
#include "core/io/text/location.h"

namespace cleave {
namespace {

std::string ListColumns(const CsvHeader& header) {
  const size_t count = header.names.size();
  if (!header.present) return fmt::format("the file has no header, so its columns are 1 to {}", count);
  constexpr size_t kFirst = 12;
  constexpr size_t kLast = 3;
  std::string list = "the columns are ";
  for (size_t column = 0; column < count; ++column) {
    if (column == kFirst && count > kFirst + kLast + 1) {
      list += fmt::format(", ... {} more ...", count - kFirst - kLast);
      column = count - kLast;
    }
    list += (column == 0 ? "" : ", ") + Quoted(header.names[column]);
  }
  return list;
}

size_t FindTarget(const CsvHeader& header, const std::string& target, const Location& at,
                  std::vector<std::string>& warnings) {
  if (target.empty()) at.Fail("choose the column to predict with --target; {}", ListColumns(header));
  const std::optional<size_t> numbered = ColumnByNumber(target, header.names.size());
  const size_t named = std::ranges::find(header.names, target) - header.names.begin();
  if (named == header.names.size()) {
    if (numbered) return *numbered;
    const auto is_alike = [&](const std::string& name) { return EqualIgnoringCase(name, target); };
    if (std::ranges::count_if(header.names, is_alike) != 1) {
      at.Fail("--target {} is not a column's name or number; {}", Quoted(target), ListColumns(header));
    }
    const auto alike = std::ranges::find_if(header.names, is_alike);
    warnings.push_back(at.Message("--target {} is taken to mean the column {}", Quoted(target), Quoted(*alike)));
    return alike - header.names.begin();
  }
  if (numbered && *numbered != named) {
    warnings.push_back(
        at.Message("--target {0} is taken as the name of column {1}, not as column number {0}", target, named + 1));
  }
  return named;
}

// Sets aside the row names and the empty columns, and names any other unnamed column by its number.
void PlaceUnnamed(std::span<const SampleRecord> rows, size_t target, const Location& at, CsvLayout& layout,
                  std::vector<std::string>& warnings) {
  for (size_t column = 0; column < layout.names.size(); ++column) {
    std::string& name = layout.names[column];
    const bool row_names = column == 0 && column != target && (name.empty() || name == "Unnamed: 0");
    if (!name.empty() && !row_names) continue;
    name = std::to_string(column + 1);
    const auto is_filled = [&](const SampleRecord& row) { return column < row.width && !row.cells[column].empty(); };
    if (column != target && std::ranges::none_of(rows, is_filled)) {
      layout.places[column] = CsvLayout::kSpacer;
    } else if (row_names) {
      layout.places[column] = CsvLayout::kRowName;
      warnings.push_back(at.Message("the first column has no name, so it is taken for row numbers and ignored"));
    } else {
      warnings.push_back(at.Message("column {} has no name, so it is named by its number", name));
    }
  }
}

// The position of each column that has not been set aside, by name.
std::unordered_map<std::string_view, size_t> IndexColumns(const CsvLayout& layout, const Location& at) {
  std::unordered_map<std::string_view, size_t> columns;
  for (size_t column = 0; column < layout.names.size(); ++column) {
    if (layout.places[column] < 0) continue;
    const auto [earlier, added] = columns.emplace(layout.names[column], column);
    if (!added) {
      at.Fail("columns {} and {} are both named {}; rename one", earlier->second + 1, column + 1,
              Quoted(earlier->first));
    }
  }
  return columns;
}

void PlaceBySchema(const CsvSchema& schema, const Location& at, CsvLayout& layout) {
  std::unordered_map<std::string_view, size_t> unplaced = IndexColumns(layout, at);
  const auto place = [&](const std::string& name, int32_t position) {
    const auto column = unplaced.extract(name);
    if (!column) {
      at.Fail("column {} of {} is missing{}", Quoted(name), Printable(schema.path),
              layout.has_header ? "" : "; this file has no header");
    }
    layout.places[column.mapped()] = position;
  };
  place(schema.target, CsvLayout::kTarget);
  for (const std::string& name : schema.features) place(name, static_cast<int32_t>(layout.features++));
  if (unplaced.empty()) return;
  const auto extra = std::ranges::min_element(unplaced, {}, [](const auto& column) { return column.second; });
  at.Fail("column {} is not in {}", Quoted(extra->first), Printable(schema.path));
}

}  // namespace

CsvLayout ReadCsvLayout(PieceReader& reader, const std::string& path, const std::string& target, CsvSchema& schema,
                        std::vector<std::string>& warnings) {
  const std::string_view head = reader.Peek();
  const CsvSample sample = SampleCsv(head);
  if (sample.records.empty()) throw InputError("{}: the file has only empty cells", Printable(path));
  const bool first_shard = schema.path.empty();
  const std::string wanted = first_shard ? std::string(Trim(ToUtf8(target))) : schema.target;
  const CsvHeader header = FindHeader(sample, path, wanted, warnings);
  const Location at = {path, header.line};

  CsvLayout layout = {.path = path, .delimiter = sample.delimiter, .has_header = header.present, .names = header.names};
  layout.places.resize(layout.names.size());
  const size_t target_column = first_shard ? FindTarget(header, wanted, at, warnings) : schema.target_column;
  PlaceUnnamed(std::span(sample.records).subspan(header.first_row), target_column, at, layout, warnings);
  if (first_shard) {
    schema = {.path = path, .target = layout.names[target_column]};
    if (header.names[target_column].empty()) schema.target_column = target_column;
    for (size_t column = 0; column < layout.names.size(); ++column) {
      if (column != target_column && layout.places[column] >= 0) schema.features.push_back(layout.names[column]);
    }
    if (schema.features.empty()) at.Fail("there is no column besides the target");
  }
  PlaceBySchema(schema, at, layout);

  const size_t skipped = header.rows_begin - head.data();
  const Location first_row = {path, 1 + CountLineEnds(head.substr(0, skipped))};
  layout.notation = DetectNotation(head.substr(skipped), layout.delimiter, first_row, warnings);
  reader.Skip(skipped);
  return layout;
}

}  // namespace cleave

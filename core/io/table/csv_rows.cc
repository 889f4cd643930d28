#include "core/io/table/csv_rows.h"

#include <cmath>

#include "core/io/table/csv_record.h"
#include "core/io/text/encoding.h"
#include "core/io/text/line_scanner.h"
#include "core/io/text/location.h"

namespace cleave {
namespace {

// The text of a cell that was cut at delimiters with no regard to quotes, unless quotes could make that wrong.
std::optional<std::string_view> SimpleCell(std::string_view cell) {
  cell = Trim(cell);
  if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') cell = cell.substr(1, cell.size() - 2);
  if (cell.find('"') != std::string_view::npos) return std::nullopt;
  return Trim(cell);
}

// A piece holds no carriage returns, so in an unknown notation the scanner converts only integers.
char DecimalMark(Notation notation) {
  return notation == Notation::kComma ? ',' : notation == Notation::kUnknown ? '\r' : '.';
}

// Each row is first read on the assumption that it is well formed and has no delimiter inside quotes. One that is
// not is read again by the full grammar, which alone reports errors.
class CsvRowParser {
 public:
  CsvRowParser(const Piece& piece, const CsvLayout& layout, bool has_classes, RowBatch& batch)
      : layout_(layout),
        has_classes_(has_classes),
        batch_(batch),
        rest_(piece.text),
        at_{layout.path, piece.first_line},
        scanner_(layout.delimiter, layout.delimiter, DecimalMark(layout.notation)) {}

  void Parse() {
    while (!rest_.empty()) {
      if (!ReadSimpleRow()) ReadAnyRow();
    }
  }

 private:
  bool ReadSimpleRow() {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    scanner_.Scan(line);
    const size_t columns = layout_.places.size();
    if (scanner_.size() < columns) return false;
    for (size_t column = columns; column < scanner_.size(); ++column) {
      if (!scanner_.cell(column).empty()) return false;
    }
    double* const row = AddRow();
    const double* const values = scanner_.values();
    const int32_t* const places = layout_.places.data();
    for (size_t column = 0; column < columns; ++column) {
      if (places[column] >= 0 && !std::isnan(values[column])) [[likely]] {
        row[places[column]] = values[column];
      } else if (!ReadSimpleCell(column, row)) {
        batch_.values.resize(batch_.values.size() - layout_.features);
        return false;
      }
    }
    AddTarget();
    rest_.remove_prefix(line.size() + 1);
    ++at_.line;
    return true;
  }

  bool ReadSimpleCell(size_t column, double* row) {
    const int32_t place = layout_.places[column];
    if (place == CsvLayout::kTarget && !has_classes_ && !std::isnan(scanner_.values()[column])) {
      target_ = scanner_.values()[column];
      return true;
    }
    const std::optional<std::string_view> cell = SimpleCell(scanner_.cell(column));
    return cell && cell->empty() == (place == CsvLayout::kSpacer) && ReadCell(*cell, place, row);
  }

  // Returns false if the cell does not suit its place.
  bool ReadCell(std::string_view cell, int32_t place, double* row) {
    if (place == CsvLayout::kRowName) return true;
    if (place == CsvLayout::kSpacer) return cell.empty();
    if (place == CsvLayout::kTarget && has_classes_) {
      label_ = cell;
      return true;
    }
    const std::optional<double> value = CellValue(cell, layout_.notation);
    if (value) (place == CsvLayout::kTarget ? target_ : row[place]) = *value;
    return value.has_value();
  }

  void ReadAnyRow() {
    SplitRecord(rest_, layout_.delimiter, record_);
    if (record_.unclosed) at_.Fail("a quote is opened and never closed");
    if (record_.width > 0) {
      const size_t columns = layout_.places.size();
      const size_t cells = layout_.delimiter == ' ' ? record_.width : record_.cells.size();
      if (cells < columns || record_.width > columns) {
        at_.Fail("this row has {}, but {} {}", Counted(cells < columns ? cells : record_.width, "cell"),
                 layout_.has_header ? "the header has" : "other rows have", columns);
      }
      double* const row = AddRow();
      for (size_t column = 0; column < columns; ++column) {
        if (ReadCell(record_.cells[column], layout_.places[column], row)) continue;
        // A code page writes a no-break space as a byte that is not UTF-8.
        const std::string cell(Trim(ToUtf8(record_.cells[column])));
        if (!ReadCell(cell, layout_.places[column], row)) FailAtCell(cell, column);
      }
      AddTarget();
    }
    rest_.remove_prefix(record_.text.size());
    at_.line += CountLineEnds(record_.text);
  }

  [[noreturn]] void FailAtCell(std::string_view cell, size_t column) const {
    const int32_t place = layout_.places[column];
    if (place == CsvLayout::kSpacer) {
      at_.Fail("column {} has no name and is empty in earlier rows, but holds {} here", column + 1, Quoted(cell));
    }
    std::string cause = DescribeBadNumber(cell, layout_.notation);
    if (cause.empty()) {
      cause = Quoted(cell) + " is not a number; " +
              (place == CsvLayout::kTarget ? "this loss needs a numeric target" : "text features are not supported");
    }
    at_.Fail("column {}: {}", layout_.has_header ? Quoted(layout_.names[column]) : layout_.names[column], cause);
  }

  double* AddRow() {
    batch_.values.resize(batch_.values.size() + layout_.features);
    return batch_.values.data() + batch_.values.size() - layout_.features;
  }

  void AddTarget() {
    batch_.targets.push_back(has_classes_ ? static_cast<double>(batch_.labels.Code(label_, at_.line)) : target_);
  }

  const CsvLayout& layout_;
  const bool has_classes_;
  RowBatch& batch_;
  std::string_view rest_;
  Location at_;
  LineScanner scanner_;
  CsvRecord record_;
  // Of the row being read.
  std::string_view label_;
  double target_ = 0;
};

}  // namespace

void ParseCsvRows(const Piece& piece, const CsvLayout& layout, bool has_classes, RowBatch& batch) {
  CsvRowParser(piece, layout, has_classes, batch).Parse();
}

}  // namespace cleave

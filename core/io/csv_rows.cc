#include "core/io/csv_rows.h"

#include "core/io/csv_record.h"
#include "core/io/encoding.h"
#include "core/io/fast_scan.h"
#include "core/io/location.h"

namespace cleave {
namespace {

// The text of a cell that was cut at delimiters with no regard to quotes, unless quotes could make that wrong.
std::optional<std::string_view> SimpleCell(const char* begin, const char* end) {
  std::string_view cell(begin, end);
  if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') cell = cell.substr(1, cell.size() - 2);
  if (cell.find('"') != std::string_view::npos) return std::nullopt;
  return Trim(cell);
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
        at_{layout.path, piece.first_line} {}

  void Parse() {
    while (!rest_.empty()) {
      ReadSimpleRows();
      if (!rest_.empty()) ReadAnyRow();
    }
  }

 private:
  void ReadSimpleRows() {
    const char delimiter = layout_.delimiter;
    // A piece holds no carriage returns, so in an unknown notation only integers take the short way.
    const char mark = layout_.notation == Notation::kComma ? ',' : layout_.notation == Notation::kUnknown ? '\r' : '.';
    SeparatorScanner scanner(rest_.data(), delimiter, delimiter);
    while (!rest_.empty()) {
      double* const row = AddRow();
      const char* begin = rest_.data();
      const char* end = nullptr;
      const int32_t* place = layout_.places.data();
      const int32_t* const places_end = place + layout_.places.size();
      do {
        end = scanner.Next();
        if (*place < 0 || !ParseShortDecimal(begin, end, mark, row[*place])) [[unlikely]] {
          if (!ReadSimpleCell(begin, end, *place, row)) return DropRow();
        }
        begin = end + 1;
      } while (++place != places_end && *end != '\n');
      while (*end == delimiter && scanner.Next() == end + 1) ++end;
      if (place != places_end || *end != '\n') return DropRow();
      AddTarget();
      rest_.remove_prefix(end + 1 - rest_.data());
      ++at_.line;
    }
  }

  [[gnu::noinline]] bool ReadSimpleCell(const char* begin, const char* end, int32_t place, double* row) {
    const std::optional<std::string_view> cell = SimpleCell(begin, end);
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

  void DropRow() { batch_.values.resize(batch_.values.size() - layout_.features); }

  void AddTarget() {
    batch_.targets.push_back(has_classes_ ? static_cast<double>(batch_.labels.Code(label_, at_.line)) : target_);
  }

  const CsvLayout& layout_;
  const bool has_classes_;
  RowBatch& batch_;
  std::string_view rest_;
  Location at_;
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

#include "core/io/program/mps_record.h"

#include <algorithm>
#include <span>

#include "core/io/program/program_lines.h"
#include "core/io/text/encoding.h"
#include "core/io/text/number.h"

namespace cleave {
namespace {

// Counted from 0. The two numbers may spill into the gaps around them, as they do in many files.
constexpr std::pair<size_t, size_t> kFixedFields[] = {{1, 3}, {4, 12}, {14, 22}, {23, 38}, {39, 47}, {48, 80}};
constexpr std::string_view kBoundsWithValue[] = {"UP", "LO", "FX", "LI", "UI"};
constexpr std::string_view kBoundsWithoutValue[] = {"FR", "MI", "PL", "BV", "SC", "SI"};
constexpr std::string_view kMarkers[] = {"INTORG", "INTEND", "SOSORG", "SOSEND"};

bool IsAmong(std::string_view word, std::span<const std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::string UpperCase(std::string_view text) {
  std::string upper(text);
  for (char& byte : upper) byte = byte >= 'a' && byte <= 'z' ? static_cast<char>(byte - 'a' + 'A') : byte;
  return upper;
}

std::string_view Unquoted(std::string_view word) {
  return word.size() > 2 && word.front() == '\'' && word.back() == '\'' ? word.substr(1, word.size() - 2) : word;
}

bool HasSpace(std::string_view field) { return field.find(' ') != std::string_view::npos; }

// Returns false if there is text outside the fields that `layout` uses.
bool SplitFixed(MpsLayout layout, std::string_view line, Words& fields) {
  const bool typed = layout == MpsLayout::kRow || layout == MpsLayout::kBound;
  const auto blank = [&](size_t from, size_t to) { return Trim(line.substr(from, to - from)).empty(); };
  fields.clear();
  size_t done = 0;
  for (const auto& [from, to] : std::span(kFixedFields).subspan(typed ? 0 : 1)) {
    if (!blank(done, from)) return false;
    fields.push_back(Trim(line.substr(std::min(from, line.size()), to - from)));
    done = std::min(to, line.size());
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return !fields.empty() && blank(done, line.size()) && line.find('\t') == std::string_view::npos;
}

// Whether a fixed field could hold two of the words. This spares nearly every line a second reading.
bool HasCloseWords(std::string_view line, const Words& words) {
  for (size_t at = 1; at < words.size(); ++at) {
    const size_t start = words[at - 1].data() - line.data();
    const size_t end = words[at].data() + words[at].size() - line.data();
    if ((start >= 4 && end <= 12) || (start >= 14 && end <= 22) || (start >= 39 && end <= 47)) return true;
  }
  return false;
}

}  // namespace

void SplitWords(std::string_view line, Words& words) {
  words.clear();
  for (const char *at = line.data(), *end = at + line.size();;) {
    while (at < end && IsBlank(*at)) ++at;
    if (at == end) return;
    const char* const start = at;
    while (at < end && !IsBlank(*at)) ++at;
    words.emplace_back(start, at - start);
  }
}

std::optional<double> ParseMpsNumber(std::string_view text) {
  if (const std::optional<double> value = ParseNumber(text)) return value;
  const size_t exponent = text.find_first_of("dD");
  if (exponent == std::string_view::npos) return std::nullopt;
  return ParseNumber(std::string(text).replace(exponent, 1, "e"));
}

const MpsRecord* MpsRecordParser::Parse(MpsLayout layout, std::string_view line, const Words& words) {
  layout_ = layout;
  if (ReadEitherFormat(line, words)) return &record_;
  // Names may start with these characters too, so a comment is the last resort.
  if (words[0] == "*" || words[0] == "$" || line[0] == '$') return nullptr;
  constexpr size_t kMostWords = 16;
  const std::string problem = problem_;
  for (size_t count = 1; count < std::min(words.size(), kMostWords); ++count) {
    if (words[count][0] != '$') continue;
    const std::string_view data = line.substr(0, words[count].data() - line.data());
    if (ReadEitherFormat(data, Words(words.begin(), words.begin() + count))) return &record_;
  }
  builder_.Fail("{}", problem);
}

bool MpsRecordParser::ReadEitherFormat(std::string_view line, const Words& words) {
  const auto read_fixed = [&] { return SplitFixed(layout_, line, fixed_fields_) && Read(fixed_fields_); };
  if (names_have_spaces_) {
    // A misspelt name with a space must not be taken for two fields.
    return SplitFixed(layout_, line, fixed_fields_) ? Read(fixed_fields_) : Read(words);
  }
  const bool ambiguous = ambiguous_line_ == 0 && HasCloseWords(line, words) && read_fixed();
  if (Read(words)) {
    if (ambiguous) ambiguous_line_ = builder_.line();
    return true;
  }
  std::string problem = std::move(problem_);
  if (!read_fixed()) return Reject(std::move(problem));
  names_have_spaces_ = std::ranges::any_of(fixed_fields_, HasSpace);
  if (names_have_spaces_ && ambiguous_line_ != 0) {
    builder_.Fail(
        "this line needs fixed format, in which line {} has another meaning; remove the spaces from the names",
        ambiguous_line_);
  }
  // A free line with a misspelt row can look like this.
  if (names_have_spaces_ && layout_ != MpsLayout::kRow) {
    builder_.Warn("this line is read in fixed format, with {} as one name", Quoted(record_.name));
  }
  return true;
}

bool MpsRecordParser::Reject(std::string problem) {
  problem_ = std::move(problem);
  return false;
}

bool MpsRecordParser::Read(const Words& fields) {
  record_.type.clear();
  record_.name = {};
  record_.pairs.clear();
  if (layout_ == MpsLayout::kRow) return ReadRow(fields);
  if (layout_ == MpsLayout::kBound) return ReadBound(fields);
  return (layout_ == MpsLayout::kColumn && ReadMarker(fields)) || ReadPairs(fields);
}

bool MpsRecordParser::ReadRow(const Words& fields) {
  record_.type = UpperCase(fields[0]);
  if (record_.type.size() != 1 || record_.type.find_first_of("NELG") != 0) {
    return Reject(fmt::format("{} is not a type of row (N, E, L or G)", Quoted(fields[0])));
  }
  if (fields.size() != 2) return Reject("expected the type and the name of a row");
  record_.name = fields[1];
  return true;
}

bool MpsRecordParser::ReadBound(const Words& fields) {
  record_.type = UpperCase(fields[0]);
  const bool needs_value = IsAmong(record_.type, kBoundsWithValue);
  if (!needs_value && !IsAmong(record_.type, kBoundsWithoutValue)) {
    return Reject(fmt::format("{} is not a type of bound", Quoted(fields[0])));
  }
  if (fields.size() < (needs_value ? 3 : 2) || fields.size() > 4) {
    return Reject(fmt::format("expected a type of bound, a set, a column{}", needs_value ? " and a value" : ""));
  }
  // Some writers put a value after the types that need none.
  const auto is_column = [&](std::string_view name) { return builder_.columns().Find(name) != NameTable::kAbsent; };
  const bool has_value =
      needs_value || fields.size() == 4 || (fields.size() == 3 && !is_column(fields[2]) && is_column(fields[1]));
  const size_t column = fields.size() - (has_value ? 2 : 1);
  if (column == 2) record_.name = fields[1];
  return ReadPair(fields[column], has_value ? fields.back() : "0");
}

bool MpsRecordParser::ReadMarker(const Words& fields) {
  const std::string_view type = Unquoted(fields.back());
  const auto is_marker = [](std::string_view field) { return EqualIgnoringCase(Unquoted(field), "MARKER"); };
  if (type.size() != 6 || !std::ranges::any_of(fields, is_marker) || !IsAmong(UpperCase(type), kMarkers)) return false;
  record_.type = UpperCase(type);
  return true;
}

bool MpsRecordParser::ReadPairs(const Words& fields) {
  // Only a set's name can be left out. A column's needs the fixed format to show that it is blank.
  const bool named = fields.size() % 2 == 1;
  if (fields.size() < 2 || (!named && layout_ != MpsLayout::kSide)) {
    return Reject(fmt::format("expected a name and then pairs of {} and value, but found {} from {} to {}",
                              layout_ == MpsLayout::kQuadratic ? "column" : "row", Counted(std::ssize(fields), "field"),
                              Quoted(fields.front()), Quoted(fields.back())));
  }
  if (named) record_.name = fields[0];
  for (size_t at = named ? 1 : 0; at < fields.size(); at += 2) {
    if (!ReadPair(fields[at], fields[at + 1])) return false;
  }
  return true;
}

bool MpsRecordParser::ReadPair(std::string_view name, std::string_view number) {
  const std::optional<double> value = ParseMpsNumber(number);
  if (!value || std::isnan(*value)) return Reject(fmt::format("{} is not a number", Quoted(number)));
  const bool is_column = layout_ == MpsLayout::kBound || layout_ == MpsLayout::kQuadratic;
  int32_t index = (is_column ? builder_.columns() : builder_.rows()).Find(name);
  if (index == NameTable::kAbsent) {
    if (is_column) return Reject(fmt::format("COLUMNS has no column named {}", Quoted(name)));
    const int32_t free_row = free_rows_.Find(name);
    if (free_row == NameTable::kAbsent) return Reject(fmt::format("ROWS has no row named {}", Quoted(name)));
    index = -1 - free_row;
  }
  record_.pairs.push_back({index, *value});
  return true;
}

}  // namespace cleave

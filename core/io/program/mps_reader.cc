#include "core/io/program/mps_reader.h"

#include <algorithm>
#include <utility>

#include "core/io/program/mps_record.h"
#include "core/io/program/mps_sections.h"
#include "core/io/text/encoding.h"

namespace cleave {
namespace {

// Those before kColumns come before the rows are complete.
enum class Section {
  kName,
  kSense,
  kObjectiveName,
  kRows,
  kColumns,
  kSides,
  kRanges,
  kBounds,
  kTriangle,
  kFullMatrix,
  kUnsupported,
  kEnd,
};

struct Header {
  std::string_view keyword;
  Section section;
  // What an unsupported section holds.
  std::string_view feature;
};

constexpr Header kHeaders[] = {
    {"NAME", Section::kName},
    {"OBJSENSE", Section::kSense},
    {"OBJSENS", Section::kSense},
    {"OBJNAME", Section::kObjectiveName},
    {"ROWS", Section::kRows},
    {"COLUMNS", Section::kColumns},
    {"RHS", Section::kSides},
    {"RANGES", Section::kRanges},
    {"BOUNDS", Section::kBounds},
    {"QUADOBJ", Section::kTriangle},
    {"QSECTION", Section::kTriangle},
    {"QMATRIX", Section::kFullMatrix},
    {"ENDATA", Section::kEnd},
    {"SOS", Section::kUnsupported, "special ordered sets (SOS)"},
    {"SETS", Section::kUnsupported, "special ordered sets (SOS)"},
    {"QCMATRIX", Section::kUnsupported, "quadratic rows (QCMATRIX)"},
    {"CSECTION", Section::kUnsupported, "cones (CSECTION)"},
    {"INDICATORS", Section::kUnsupported, "indicator constraints"},
    {"LAZYCONS", Section::kUnsupported, "lazy constraints"},
    {"USERCUTS", Section::kUnsupported, "user cuts"},
    {"GENCONS", Section::kUnsupported, "general constraints"},
    {"PWLOBJ", Section::kUnsupported, "piecewise-linear objectives"},
};

const Header* FindHeader(std::string_view word) {
  const auto found =
      std::ranges::find_if(kHeaders, [&](const Header& header) { return EqualIgnoringCase(word, header.keyword); });
  return found == std::end(kHeaders) ? nullptr : found;
}

class MpsReader {
 public:
  MpsReader(ProgramLines& lines, ProgramBuilder& builder)
      : lines_(lines), builder_(builder), sections_(builder), parser_(builder, sections_.free_rows()) {}

  void Read() {
    while (header_->section != Section::kEnd) {
      if (!NextLine()) builder_.Fail("the file ends without ENDATA; it may have been cut short");
      if (const Header* header = LineAsHeader()) {
        StartSection(*header);
      } else {
        ReadData();
      }
    }
    sections_.Finish();
    if (commented_maximize_line_ != 0 && !maximize_) {
      builder_.set_line(commented_maximize_line_);
      builder_.Warn(
          "this comment does not set the sense, so the objective is minimised; OBJSENSE MAX would maximise it");
    }
    SkipRest();
  }

 private:
  // Moves to the next line that is neither blank nor a comment.
  bool NextLine() {
    while (lines_.Next(line_)) {
      builder_.set_line(lines_.number());
      if (line_.starts_with('*')) {
        // PuLP records the sense in this way alone.
        if (line_.starts_with("*SENSE:Max")) commented_maximize_line_ = lines_.number();
        continue;
      }
      SplitWords(line_, words_);
      if (!words_.empty()) return true;
    }
    return false;
  }

  // Names may be spelt like keywords, data may start in column 1 and headers may be indented, so the number of words
  // decides: a data line has at least two, and three unless the second is a number or the first a type.
  const Header* LineAsHeader() const {
    const bool in_preamble = header_->section < Section::kRows;
    const bool commented = words_.size() > 1 && words_[1] == "$";
    if (!in_preamble && !commented && words_.size() > (IsBlank(line_[0]) ? 1 : 2)) return nullptr;
    const Header* header = FindHeader(words_[0]);
    if (header == nullptr || in_preamble) return header;
    const bool names_row = header->keyword == "QSECTION" || header->section == Section::kUnsupported;
    return words_.size() == 2 && !names_row && ParseMpsNumber(words_[1]) ? nullptr : header;
  }

  // The line from the given word on, without a comment. A name in it may have spaces.
  std::string_view TextFrom(size_t word) const {
    if (word >= words_.size() || words_[word] == "$") return {};
    const std::string_view text = line_.substr(words_[word].data() - line_.data());
    return Trim(text.substr(0, text.find(" $ ")));
  }

  void StartSection(const Header& header) {
    if (header_->section == Section::kTriangle || header_->section == Section::kFullMatrix) {
      builder_.set_line(header_line_);
      sections_.EndQuadratic(header_->section == Section::kTriangle ? QuadraticListing::kTriangle
                                                                    : QuadraticListing::kFull);
      builder_.set_line(lines_.number());
    }
    header_ = &header;
    header_line_ = lines_.number();
    if (header.section >= Section::kColumns && !std::exchange(rows_ended_, true)) sections_.EndRows();
    if (rows_ended_ && header.section < Section::kColumns && header.section != Section::kSense) {
      builder_.Fail("{} must come before COLUMNS", header.keyword);
    }

    const std::string_view argument = TextFrom(1);
    if (argument.empty()) return;
    if (header.section == Section::kSense) SetSense(argument);
    if (header.section == Section::kObjectiveName) sections_.NameObjective(argument);
    if (header.keyword == "QSECTION" && !sections_.IsObjective(argument)) {
      builder_.Refuse(fmt::format("quadratic rows, such as {},", Quoted(argument)));
    }
  }

  void SetSense(std::string_view word) {
    const auto is = [&](std::string_view sense) { return EqualIgnoringCase(word, sense); };
    maximize_ = is("MAX") || is("MAXIMIZE") || is("MAXIMISE") || is("MAXIMUM");
    if (!maximize_ && !is("MIN") && !is("MINIMIZE") && !is("MINIMISE") && !is("MINIMUM")) {
      builder_.Fail("expected MAX or MIN, but found {}", Quoted(word));
    }
    builder_.SetMaximize(maximize_);
  }

  void ReadData() {
    switch (header_->section) {
      case Section::kSense:
        return SetSense(TextFrom(0));
      case Section::kObjectiveName:
        return sections_.NameObjective(TextFrom(0));
      case Section::kRows:
        return ReadRecord(MpsLayout::kRow, &MpsSections::AddRow);
      case Section::kColumns:
        return ReadRecord(MpsLayout::kColumn, &MpsSections::AddColumn);
      case Section::kSides:
        return ReadRecord(MpsLayout::kSide, &MpsSections::AddSides);
      case Section::kRanges:
        return ReadRecord(MpsLayout::kSide, &MpsSections::AddRanges);
      case Section::kBounds:
        return ReadRecord(MpsLayout::kBound, &MpsSections::AddBound);
      case Section::kTriangle:
      case Section::kFullMatrix:
        return ReadRecord(MpsLayout::kQuadratic, &MpsSections::AddQuadratic);
      case Section::kUnsupported:
        builder_.Refuse(header_->feature);
      default:
        if (words_[0] == "*" || words_[0] == "$") return;
        builder_.Fail("expected an MPS section such as ROWS, but found {}", Quoted(Trim(line_)));
    }
  }

  void ReadRecord(MpsLayout layout, void (MpsSections::*add)(const MpsRecord&)) {
    if (words_.size() == 1 && !IsBlank(line_[0]) && line_[0] != '$') {
      builder_.Fail("{} is not a section of an MPS file", Quoted(words_[0]));
    }
    if (const MpsRecord* record = parser_.Parse(layout, line_, words_)) (sections_.*add)(*record);
  }

  // Some writers put the quadratic objective after a first ENDATA. Without it the model would be another one.
  void SkipRest() {
    while (NextLine()) {
      const Header* header = IsBlank(line_[0]) ? nullptr : FindHeader(words_[0]);
      if (header != nullptr && header->section != Section::kEnd) {
        builder_.Fail("the section {} comes after ENDATA", header->keyword);
      }
      builder_.Warn("this line comes after ENDATA and is skipped");
    }
  }

  ProgramLines& lines_;
  ProgramBuilder& builder_;
  MpsSections sections_;
  MpsRecordParser parser_;
  std::string_view line_;
  Words words_;
  const Header* header_ = FindHeader("NAME");
  int64_t header_line_ = 0;
  bool rows_ended_ = false;
  bool maximize_ = false;
  int64_t commented_maximize_line_ = 0;
};

}  // namespace

bool StartsMps(std::string_view word) {
  const Header* header = FindHeader(word);
  return word.starts_with('*') || (header != nullptr && header->section < Section::kColumns);
}

void ReadMps(ProgramLines& lines, ProgramBuilder& builder) { MpsReader(lines, builder).Read(); }

}  // namespace cleave

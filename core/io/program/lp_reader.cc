#include "core/io/program/lp_reader.h"

#include <utility>
#include <vector>

#include "core/io/program/lp_parser.h"
#include "core/io/text/encoding.h"

namespace cleave {
namespace {

using Relation = LpToken::Kind;

// The relation with its sides swapped.
Relation Mirrored(Relation relation) {
  if (relation == LpToken::kEqual) return relation;
  return relation == LpToken::kAtMost ? LpToken::kAtLeast : LpToken::kAtMost;
}

class LpReader {
 public:
  LpReader(ProgramLines& lines, ProgramBuilder& builder) : parser_(lines, builder), builder_(builder) {}

  void Read() {
    ReadObjective();
    if (parser_.NextSection() == LpSection::kRows) ReadSection();
    while (parser_.NextSection() != LpSection::kEnd) {
      // Otherwise a variable that is spelt like a keyword could end the objective unnoticed.
      if (parser_.NextSection() == LpSection::kRows) parser_.Expected("Subject To only right after the objective");
      ReadSection();
    }
    parser_.EnterSection();
    const int64_t end_line = builder_.line();
    if (parser_.Peek().kind != LpToken::kEndOfFile) {
      const LpToken& token = parser_.Take();
      builder_.Fail("{} comes after the End on line {}", Quoted(token.text), end_line);
    }
    for (const auto& [column, line] : binaries_) {
      builder_.set_line(line);
      builder_.Restrict(column, 0, 1);
    }
    builder_.set_line(end_line);
  }

 private:
  void ReadObjective() {
    const LpSection sense = parser_.NextSection();
    if (sense != LpSection::kMinimize && sense != LpSection::kMaximize) parser_.Expected("Minimize or Maximize");
    parser_.EnterSection();
    builder_.SetMaximize(sense == LpSection::kMaximize);
    if (parser_.Peek().kind == LpToken::kLabel) parser_.Take();
    builder_.AddConstant(parser_.TakeSum(LpParser::kObjective).constant);
    if (!parser_.AtSectionEnd()) parser_.Expected("+, - or Subject To");
  }

  void ReadSection() {
    const LpSection section = parser_.NextSection();
    if (section == LpSection::kNone) parser_.Expected("End");
    const std::string_view feature = parser_.Peek().feature;
    parser_.EnterSection();
    if (section == LpSection::kMinimize || section == LpSection::kMaximize) builder_.Refuse("several objectives");
    while (!parser_.AtSectionEnd()) {
      if (section == LpSection::kUnsupported) builder_.Refuse(feature);
      if (section == LpSection::kRows) {
        ReadRow();
      } else if (section == LpSection::kBounds) {
        ReadBound();
      } else {
        ReadInteger(section == LpSection::kBinaries);
      }
    }
  }

  // sum ≤ number, number ≤ sum, or number ≤ sum ≤ number, with any relation.
  void ReadRow() {
    builder_.set_line(parser_.Peek().line);
    const int32_t row = builder_.AddRow(parser_.Peek().kind == LpToken::kLabel ? parser_.Take().text : "");
    const LpParser::Sum left = parser_.TakeSum(row);
    if (!parser_.Peek().IsRelation()) parser_.Expected("+, -, <=, >= or =");
    const Relation relation = parser_.TakeRelation();
    if (left.has_variables || AtLastNumber()) {
      LimitRow(row, left, relation, TakeSide());
    } else {
      const LpParser::Sum middle = parser_.TakeSum(row);
      if (!middle.has_variables && !parser_.Peek().IsRelation()) parser_.Expected("a variable");
      LimitRow(row, middle, Mirrored(relation), left.constant);
      if (parser_.Peek().IsRelation()) {
        TakeSecondRelation(relation);
        LimitRow(row, middle, relation, TakeSide());
      }
    }
    // Otherwise the rest of a right side would pass for the start of the next row.
    if (!EndsRow(parser_.Peek(), builder_.line())) parser_.Expected("the row to end after its right side");
  }

  static bool EndsRow(const LpToken& next, int64_t line) {
    return next.line != line || next.kind == LpToken::kLabel || next.kind == LpToken::kEndOfFile;
  }

  // Whether all that is left of the row is a number.
  bool AtLastNumber() {
    const size_t at = parser_.Peek().kind == LpToken::kSign ? 1 : 0;
    const LpToken& number = parser_.Peek(at);
    const LpToken& next = parser_.Peek(at + 1);
    return number.kind == LpToken::kNumber && EndsRow(next, number.line) && !next.IsRelation();
  }

  double TakeSide() {
    if (parser_.Peek().kind == LpToken::kName) parser_.Expected("a number, with all variables on the left");
    return parser_.TakeNumber();
  }

  void TakeSecondRelation(Relation first) {
    if (parser_.TakeRelation() != first || first == LpToken::kEqual) {
      builder_.Fail("a range needs <= on both sides or >= on both sides");
    }
  }

  void LimitRow(int32_t row, const LpParser::Sum& sum, Relation relation, double side) {
    if (!std::isfinite(sum.constant) || std::isnan(side)) builder_.Fail("a constant in this row is not finite");
    ProgramBuilder::Bounds& bounds = builder_.RowBounds(row);
    const double bound = AsBound(AsBound(side) - sum.constant);
    if (relation != LpToken::kAtMost) bounds.lower = bound;
    if (relation != LpToken::kAtLeast) bounds.upper = bound;
  }

  // x free, x ≤ number, number ≤ x, or number ≤ x ≤ number, with any relation.
  void ReadBound() {
    if (parser_.Peek().kind == LpToken::kSign || parser_.Peek().kind == LpToken::kNumber) {
      const double value = parser_.TakeNumber();
      const Relation relation = parser_.TakeRelation();
      const int32_t column = TakeKnownVariable();
      LimitColumn(column, Mirrored(relation), value);
      if (!parser_.Peek().IsRelation()) return;
      TakeSecondRelation(relation);
      return LimitColumn(column, relation, parser_.TakeNumber());
    }
    const int32_t column = TakeKnownVariable();
    if (EqualIgnoringCase(parser_.Peek().text, "free")) {
      parser_.Take();
      builder_.SetLower(column, -kInfinity);
      return builder_.SetUpper(column, kInfinity);
    }
    if (!parser_.Peek().IsRelation()) parser_.Expected("<=, >=, = or free");
    const Relation relation = parser_.TakeRelation();
    LimitColumn(column, relation, parser_.TakeNumber());
  }

  void LimitColumn(int32_t column, Relation relation, double value) {
    if (relation != LpToken::kAtMost) builder_.SetLower(column, value);
    if (relation != LpToken::kAtLeast) builder_.SetUpper(column, value);
  }

  void ReadInteger(bool binary) {
    const int32_t column = TakeKnownVariable();
    builder_.MarkInteger(column);
    if (binary) binaries_.emplace_back(column, builder_.line());
  }

  // A new variable is allowed, but is more often a misspelt one.
  int32_t TakeKnownVariable() {
    const int32_t known = builder_.columns().size();
    const int32_t column = parser_.TakeVariable();
    if (column == known) {
      builder_.Warn("the variable {} is in neither the objective nor a row", Quoted(builder_.columns()[column]));
    }
    return column;
  }

  LpParser parser_;
  ProgramBuilder& builder_;
  // Columns and their lines. They are restricted last, because Bounds may come before or after.
  std::vector<std::pair<int32_t, int64_t>> binaries_;
};

}  // namespace

bool StartsLp(std::string_view word) {
  return word.starts_with('\\') || EqualIgnoringCase(word.substr(0, 3), "min") ||
         EqualIgnoringCase(word.substr(0, 3), "max");
}

void ReadLp(ProgramLines& lines, ProgramBuilder& builder) { LpReader(lines, builder).Read(); }

}  // namespace cleave

#include "core/io/program/lp_parser.h"

#include <vector>

#include "core/io/text/encoding.h"

namespace cleave {

const LpToken& LpParser::Take() {
  const LpToken& token = lexer_.Take();
  builder_.set_line(token.line);
  return token;
}

void LpParser::Expected(std::string_view what) {
  const LpToken& token = Take();
  if (token.kind == LpToken::kEndOfFile) {
    builder_.Fail("expected {}, but the file ends; it may have been cut short", what);
  }
  if (token.Is("->") || token.Is("<->")) builder_.Refuse("indicator constraints");
  const bool lp_solve =
      token.Is(";") || token.Is("/") || (section_ == LpSection::kNone && token.kind == LpToken::kLabel);
  builder_.Fail("expected {}, but found {}{}", what,
                Quoted(token.kind == LpToken::kLabel ? token.text + ":" : token.text),
                lp_solve ? "; the format must be CPLEX LP, not that of lp_solve" : "");
}

LpSection LpParser::NextSection() {
  using enum LpSection;
  const LpToken& token = Peek();
  if (token.section == kNone || section_ == kNone) return token.section;
  // Writers indent everything but keywords, so an indented word that names a variable is that variable.
  if (token.indented && builder_.columns().Find(token.text) != NameTable::kAbsent) return kNone;
  const LpToken& next = Peek(1);
  if (next.line != token.line || next.kind == LpToken::kEndOfFile) return token.section;
  if (next.IsRelation() || next.Is("^") || next.Is("*") || EqualIgnoringCase(next.text, "free")) return kNone;
  // A sign may start the first row or bound. Otherwise it continues a sum that began with this word.
  const bool after_objective = section_ == kMinimize || section_ == kMaximize;
  const bool starts_rows = token.section == kRows && after_objective;
  const bool starts_bounds = token.section == kBounds && Peek(2).kind == LpToken::kNumber && Peek(3).IsRelation();
  return next.kind != LpToken::kSign || starts_rows || starts_bounds ? token.section : kNone;
}

void LpParser::EnterSection() { section_ = Take().section; }

double LpParser::TakeSigns() {
  double sign = 1;
  while (Peek().kind == LpToken::kSign) sign *= Take().value;
  return sign;
}

bool LpParser::TakeSymbol(std::string_view symbol) {
  if (!Peek().Is(symbol)) return false;
  Take();
  return true;
}

double LpParser::TakeNumber() {
  const double sign = TakeSigns();
  if (Peek().kind != LpToken::kNumber || std::isnan(Peek().value)) Expected("a number");
  return sign * Take().value;
}

LpToken::Kind LpParser::TakeRelation() {
  if (!Peek().IsRelation()) Expected("<=, >= or =");
  return Take().kind;
}

int32_t LpParser::TakeVariable() {
  if (!AtVariable()) Expected("a variable");
  return builder_.Column(Take().text);
}

LpParser::Sum LpParser::TakeSum(int32_t row) {
  Sum sum;
  if (AtVariable() || Peek().kind == LpToken::kNumber || Peek().Is("[")) TakeTerm(row, sum);
  while (Peek().kind == LpToken::kSign) TakeTerm(row, sum);
  return sum;
}

void LpParser::TakeTerm(int32_t row, Sum& sum) {
  double coefficient = TakeSigns();
  if (Peek().kind == LpToken::kNumber) {
    coefficient *= TakeNumber();
    if (!TakeSymbol("*") && !AtVariable() && !Peek().Is("[")) {
      sum.constant += coefficient;
      return;
    }
  }
  sum.has_variables = true;
  if (TakeSymbol("[")) {
    if (row != kObjective) builder_.Refuse("quadratic rows");
    return TakeBracket(coefficient);
  }
  const int32_t column = TakeVariable();
  if (Peek().Is("^") || Peek().Is("*")) {
    if (row != kObjective) builder_.Refuse("quadratic rows");
    builder_.Fail("a quadratic term must be in brackets, as in [ 2 x^2 + 4 x * y ] / 2");
  }
  if (row == kObjective) {
    builder_.AddCost(column, coefficient);
  } else {
    builder_.AddEntry(row, column, coefficient);
  }
}

void LpParser::TakeBracket(double factor) {
  std::vector<SparseEntry> products;
  while (!TakeSymbol("]")) {
    if (!products.empty() && Peek().kind != LpToken::kSign) Expected("+, - or ]");
    double coefficient = TakeSigns();
    if (Peek().kind == LpToken::kNumber) {
      coefficient *= TakeNumber();
      if (!std::isfinite(coefficient)) builder_.Fail("a quadratic coefficient is not finite");
      TakeSymbol("*");
    }
    const int32_t first = TakeVariable();
    if (TakeSymbol("^")) {
      if (TakeNumber() != 2) builder_.Fail("the only power allowed is 2");
      products.push_back({first, first, coefficient});
    } else {
      if (!TakeSymbol("*")) Expected("^ 2 or * inside brackets");
      products.push_back({first, TakeVariable(), coefficient});
    }
  }
  if (TakeSymbol("/")) {
    if (TakeNumber() != 2) builder_.Fail("a bracket can only be divided by 2");
    factor /= 2;
  } else {
    builder_.Warn("this bracket has no / 2 after it and counts in full; some programs halve it anyway");
  }
  for (const SparseEntry& product : products) builder_.AddProduct(product.row, product.column, factor * product.value);
}

}  // namespace cleave

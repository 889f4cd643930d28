#pragma once

#include <cstdint>
#include <string_view>

#include "core/io/program/lp_lexer.h"
#include "core/io/program/program_builder.h"

namespace cleave {

// The parts from which the sections of a CPLEX LP file are made. It keeps the builder's line at the last token taken.
class LpParser {
 public:
  // In place of a row's number.
  static constexpr int32_t kObjective = -1;

  // What is left of a sum once its variables have gone to the builder.
  struct Sum {
    double constant = 0;
    bool has_variables = false;
  };

  LpParser(ProgramLines& lines, ProgramBuilder& builder) : lexer_(lines), builder_(builder) {}

  const LpToken& Peek(size_t ahead = 0) { return lexer_.Peek(ahead); }
  const LpToken& Take();
  // Fails on the next token, with "expected `what`".
  [[noreturn]] void Expected(std::string_view what);

  // The section that the next token starts, or kNone.
  LpSection NextSection();
  // Takes the next token as the start of a section.
  void EnterSection();
  bool AtSectionEnd() { return Peek().kind == LpToken::kEndOfFile || NextSection() != LpSection::kNone; }

  // A number with any signs before it.
  double TakeNumber();
  LpToken::Kind TakeRelation();
  int32_t TakeVariable();
  // Adds the terms to a row or the objective. The sum may be empty, and ends at the first term with no sign.
  Sum TakeSum(int32_t row);

 private:
  double TakeSigns();
  bool TakeSymbol(std::string_view symbol);
  bool AtVariable() { return Peek().kind == LpToken::kName && NextSection() == LpSection::kNone; }
  void TakeTerm(int32_t row, Sum& sum);
  void TakeBracket(double factor);

  LpLexer lexer_;
  ProgramBuilder& builder_;
  LpSection section_ = LpSection::kNone;
};

}  // namespace cleave

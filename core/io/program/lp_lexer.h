#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/io/program/program_lines.h"

namespace cleave {

enum class LpSection {
  kNone,
  kMinimize,
  kMaximize,
  kRows,
  kBounds,
  kGenerals,
  kBinaries,
  kUnsupported,
  kEnd,
};

struct LpToken {
  enum Kind { kName, kLabel, kNumber, kSign, kAtMost, kAtLeast, kEqual, kSymbol, kEndOfFile };

  Kind kind = kEndOfFile;
  // As written, but without a label's colon.
  std::string text;
  // Of a number, or ±1 for a sign.
  double value = 0;
  int64_t line = 0;
  bool indented = false;
  // Set on a name that starts its line and is spelt like a keyword. It may still be a variable.
  LpSection section = LpSection::kNone;
  // What an unsupported section holds.
  std::string_view feature;

  bool IsRelation() const { return kind == kAtMost || kind == kAtLeast || kind == kEqual; }
  bool Is(std::string_view symbol) const { return kind == kSymbol && text == symbol; }
};

// The tokens of a CPLEX LP file. Any text makes tokens, so all errors are the parser's.
class LpLexer {
 public:
  static constexpr size_t kLookahead = 4;

  explicit LpLexer(ProgramLines& lines) : lines_(lines) {}

  // These references are valid until the next Peek or Take that follows a Take.
  const LpToken& Peek(size_t ahead = 0) {
    for (; count_ <= ahead; ++count_) Scan(tokens_[(first_ + count_) % kLookahead]);
    return tokens_[(first_ + ahead) % kLookahead];
  }
  const LpToken& Take() {
    const LpToken& token = Peek();
    first_ = (first_ + 1) % kLookahead;
    --count_;
    return token;
  }

 private:
  void Scan(LpToken& token);
  bool ScanKeyword(LpToken& token);
  bool ScanFirstLabel(LpToken& token);
  void ScanWithinLine(LpToken& token);
  void Emit(LpToken& token, LpToken::Kind kind, size_t length);

  ProgramLines& lines_;
  // What is left of the line, with no comment and no blanks in front.
  std::string_view rest_;
  std::array<LpToken, kLookahead> tokens_;
  size_t first_ = 0;
  size_t count_ = 0;
};

}  // namespace cleave

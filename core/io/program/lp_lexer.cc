#include "core/io/program/lp_lexer.h"

#include <algorithm>

#include "core/io/text/number.h"

namespace cleave {
namespace {

struct Keyword {
  // In lower case. A space stands for any run of blanks.
  std::string_view spelling;
  LpSection section;
  std::string_view feature;
};

using enum LpSection;

constexpr std::string_view kSemicontinuous = "semicontinuous variables";
constexpr std::string_view kSets = "special ordered sets (SOS)";

// Where one spelling starts another, the longer comes first.
constexpr Keyword kKeywords[] = {
    {"minimize", kMinimize},
    {"minimise", kMinimize},
    {"minimum", kMinimize},
    {"min", kMinimize},
    {"maximize", kMaximize},
    {"maximise", kMaximize},
    {"maximum", kMaximize},
    {"max", kMaximize},
    {"subject to", kRows},
    {"such that", kRows},
    {"s.t.", kRows},
    {"st.", kRows},
    {"st", kRows},
    {"bounds", kBounds},
    {"bound", kBounds},
    {"general constraints", kUnsupported, "general constraints"},
    {"generals", kGenerals},
    {"general", kGenerals},
    {"gen", kGenerals},
    {"integers", kGenerals},
    {"integer", kGenerals},
    {"int", kGenerals},
    {"binaries", kBinaries},
    {"binary", kBinaries},
    {"bin", kBinaries},
    {"semi-continuous", kUnsupported, kSemicontinuous},
    {"semicontinuous", kUnsupported, kSemicontinuous},
    {"semis", kUnsupported, kSemicontinuous},
    {"semi", kUnsupported, kSemicontinuous},
    {"sos", kUnsupported, kSets},
    {"sos1", kUnsupported, kSets},
    {"sos2", kUnsupported, kSets},
    {"lazy constraints", kUnsupported, "lazy constraints"},
    {"user cuts", kUnsupported, "user cuts"},
    {"pwlobj", kUnsupported, "piecewise-linear objectives"},
    {"pwl", kUnsupported, "piecewise-linear constraints"},
    {"end", kEnd},
};

constexpr std::pair<std::string_view, LpToken::Kind> kOperators[] = {
    {"<=", LpToken::kAtMost}, {"=<", LpToken::kAtMost}, {">=", LpToken::kAtLeast}, {"=>", LpToken::kAtLeast},
    {"==", LpToken::kEqual},  {"->", LpToken::kSymbol}, {"<->", LpToken::kSymbol}, {"<", LpToken::kAtMost},
    {">", LpToken::kAtLeast}, {"=", LpToken::kEqual},   {"+", LpToken::kSign},     {"-", LpToken::kSign},
};

constexpr std::array<bool, 256> kEndsName = [] {
  std::array<bool, 256> ends{};
  for (int byte = 0; byte <= ' '; ++byte) ends[byte] = true;
  for (const char byte : std::string_view("+-<>=:[]^*")) ends[byte] = true;
  return ends;
}();

bool EndsName(char byte) { return kEndsName[static_cast<unsigned char>(byte)]; }
bool IsDigitAt(std::string_view text, size_t at) { return at < text.size() && text[at] >= '0' && text[at] <= '9'; }

std::string_view SkipBlanks(std::string_view text) {
  while (!text.empty() && IsBlank(text.front())) text.remove_prefix(1);
  return text;
}

// The length of the start of `text` that is spelt so, or 0.
size_t MatchLength(std::string_view text, std::string_view spelling) {
  std::string_view rest = text;
  for (const char letter : spelling) {
    if (rest.empty()) return 0;
    const char byte = rest[0] >= 'A' && rest[0] <= 'Z' ? static_cast<char>(rest[0] - 'A' + 'a') : rest[0];
    if (letter == ' ' ? !IsBlank(byte) : byte != letter) return 0;
    rest = letter == ' ' ? SkipBlanks(rest) : rest.substr(1);
  }
  return text.size() - rest.size();
}

// "2e3x" is 2000 x, and "2ex" is 2 ex.
size_t NumberLength(std::string_view text) {
  size_t at = 0;
  while (IsDigitAt(text, at) || text.substr(at).starts_with('.')) ++at;
  if (at == text.size() || (text[at] != 'e' && text[at] != 'E')) return at;
  size_t exponent = at + 1;
  if (exponent < text.size() && (text[exponent] == '+' || text[exponent] == '-')) ++exponent;
  while (IsDigitAt(text, exponent)) at = ++exponent;
  return at;
}

// A name may hold subscripts, as in "x[1,-2]".
size_t NameLength(std::string_view text) {
  for (size_t at = 0;; ++at) {
    while (at < text.size() && !EndsName(text[at])) ++at;
    if (at == text.size() || text[at] != '[') return at;
    const size_t close = text.find_first_of("[] \t", at + 1);
    if (close == std::string_view::npos || text[close] != ']') return at;
    at = close;
  }
}

}  // namespace

void LpLexer::Emit(LpToken& token, LpToken::Kind kind, size_t length) {
  token.kind = kind;
  token.text = rest_.substr(0, length);
  rest_ = SkipBlanks(rest_.substr(length));
}

void LpLexer::Scan(LpToken& token) {
  token.section = kNone;
  const bool starts_line = rest_.empty();
  for (std::string_view line; rest_.empty(); rest_ = SkipBlanks(line.substr(0, line.find('\\')))) {
    if (!lines_.Next(line)) {
      token.line = std::max<int64_t>(lines_.number(), 1);
      return Emit(token, LpToken::kEndOfFile, 0);
    }
    token.indented = !line.empty() && IsBlank(line[0]);
  }
  token.line = lines_.number();
  if (!starts_line || !(ScanKeyword(token) || ScanFirstLabel(token))) ScanWithinLine(token);
}

bool LpLexer::ScanKeyword(LpToken& token) {
  for (const Keyword& keyword : kKeywords) {
    const size_t length = MatchLength(rest_, keyword.spelling);
    if (length == 0) continue;
    // A colon is part of a keyword only at the end of the line. Anywhere else it makes a label.
    const std::string_view after = SkipBlanks(rest_.substr(length));
    const bool has_colon = after.starts_with(':');
    if (has_colon ? !SkipBlanks(after.substr(1)).empty() : length < rest_.size() && !IsBlank(rest_[length])) continue;
    Emit(token, LpToken::kName, length);
    if (has_colon) rest_ = {};
    token.section = keyword.section;
    token.feature = keyword.feature;
    return true;
  }
  return false;
}

// At the start of a line a colon leaves no doubt, so the label may be one that no variable could have, such as "1-a".
bool LpLexer::ScanFirstLabel(LpToken& token) {
  const auto ends_label = [](char byte) { return IsBlank(byte) || (byte >= '<' && byte <= '>') || byte == ':'; };
  const size_t length = std::ranges::find_if(rest_, ends_label) - rest_.begin();
  if (length == 0 || !rest_.substr(length).starts_with(':')) return false;
  Emit(token, LpToken::kLabel, length);
  rest_ = SkipBlanks(rest_.substr(1));
  return true;
}

void LpLexer::ScanWithinLine(LpToken& token) {
  const char first = rest_[0];
  if (IsDigitAt(rest_, first == '.' ? 1 : 0)) {
    Emit(token, LpToken::kNumber, NumberLength(rest_));
    const std::optional<double> value = ParseNumber(token.text);
    token.value = value.value_or(0);
    if (!value) token.kind = LpToken::kSymbol;
  } else if (EndsName(first) || first == '/' || first == ',' || first == ';') {
    token.value = first == '-' ? -1 : 1;
    for (const auto& [spelling, kind] : kOperators) {
      if (spelling[0] == first && rest_.starts_with(spelling)) return Emit(token, kind, spelling.size());
    }
    Emit(token, LpToken::kSymbol, 1);
  } else {
    // A semicolon may be inside a name. At its end it shows that the file is in lp_solve's format.
    const size_t length = NameLength(rest_);
    Emit(token, LpToken::kName, rest_[length - 1] == ';' ? length - 1 : length);
    if (rest_.starts_with(':')) {
      token.kind = LpToken::kLabel;
      rest_ = SkipBlanks(rest_.substr(1));
    } else if (const std::optional<double> value = ParseNumber(token.text)) {
      token.kind = LpToken::kNumber;
      token.value = *value;
    }
  }
}

}  // namespace cleave

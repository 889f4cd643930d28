#include "core/io/program/decomposition_reader.h"

#include <algorithm>
#include <charconv>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "core/io/program/program_lines.h"
#include "core/io/text/location.h"
#include "core/model/program/block_structure.h"

namespace cleave {
namespace {

enum class Keyword { kPresolved, kDefaultMaster, kBlockCount, kBlock, kMaster, kColumns };

std::optional<Keyword> FindKeyword(std::string_view word) {
  static constexpr std::pair<std::string_view, Keyword> kKeywords[] = {
      {"PRESOLVED", Keyword::kPresolved}, {"CONSDEFAULTMASTER", Keyword::kDefaultMaster},
      {"NBLOCKS", Keyword::kBlockCount},  {"BLOCK", Keyword::kBlock},
      {"BLOCKCONSS", Keyword::kBlock},    {"BLOCKCONS", Keyword::kBlock},
      {"MASTERCONSS", Keyword::kMaster},  {"MASTERCONS", Keyword::kMaster},
      {"BLOCKVARS", Keyword::kColumns},   {"BLOCKVAR", Keyword::kColumns},
      {"MASTERVARS", Keyword::kColumns},  {"MASTERVAR", Keyword::kColumns},

      {"LINKINGVARS", Keyword::kColumns}, {"LINKINGVAR", Keyword::kColumns}};
  const auto upper = [](char letter) { return letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter; };
  for (const auto& [name, keyword] : kKeywords) {
    if (std::ranges::equal(word, name, {}, upper)) return keyword;
  }
  return std::nullopt;
}

std::string_view Trim(std::string_view text) {
  while (!text.empty() && IsBlank(text.front())) text.remove_prefix(1);
  while (!text.empty() && IsBlank(text.back())) text.remove_suffix(1);
  return text;
}

class DecompositionParser {
 public:
  DecompositionParser(const std::string& path, const std::vector<std::string>& row_names, const StopSignal& stop)
      : path_(path),
        lines_(path, stop),
        row_blocks_(row_names.size(), BlockStructure::kLinking),
        row_lines_(row_names.size()) {
    rows_.reserve(row_names.size());
    for (int32_t row = 0; row < std::ssize(row_names); ++row) rows_.emplace(row_names[row], row);
  }

  std::vector<int32_t> Parse() && {
    while (const std::optional<std::string_view> word = NextWord()) {
      const std::optional<Keyword> keyword = FindKeyword(*word);
      if (keyword && !NamesRow(*word)) {
        ReadSection(*keyword, std::string(*word));
      } else {
        PlaceRow(*word);
      }
    }
    if (count_line_ == 0) Here().Fail("the file ends without NBLOCKS");
    if (std::ssize(block_lines_) != count_) {
      Location{path_, count_line_}.Fail("NBLOCKS is {}, but the file has {}", count_,
                                        Counted(std::ssize(block_lines_), "BLOCK section"));
    }
    if (const int64_t unlisted = std::ranges::count(row_lines_, 0); no_default_line_ != 0 && unlisted > 0) {
      Location{path_, no_default_line_}.Fail(
          "CONSDEFAULTMASTER 0 needs every row to be listed, but the file leaves out {}", Counted(unlisted, "row"));
    }
    if (!block_lines_.contains(0)) {
      for (int32_t& block : row_blocks_) block -= block != BlockStructure::kLinking;
    }
    return std::move(row_blocks_);
  }

 private:
  Location Here() const { return {path_, std::max<int64_t>(lines_.number(), 1)}; }

  // A line that is a row's name is one word, as names from a fixed-format MPS file may hold blanks and backslashes.
  std::optional<std::string_view> NextWord() {
    while ((rest_ = Trim(rest_)).empty() || rest_.front() == '\\') {
      if (!lines_.Next(rest_)) return std::nullopt;
      if (rows_.contains(Trim(rest_))) return Trim(std::exchange(rest_, {}));
    }
    const auto end = std::ranges::find_if(rest_, [](char byte) { return IsBlank(byte) || byte == '\\'; });
    const std::string_view word(rest_.begin(), end);
    rest_.remove_prefix(word.size());
    return word;
  }

  // A model may call a row "block". The word is that row where it ends a line in a list and the row is still unlisted.
  bool NamesRow(std::string_view word) const {
    const auto row = rows_.find(word);
    return row != rows_.end() && section_ && row_lines_[row->second] == 0 && Trim(rest_).empty();
  }

  int32_t ReadNumber(std::string_view keyword) {
    const std::optional<std::string_view> word = NextWord();
    if (!word) Here().Fail("the file ends where {} needs a number", keyword);
    int32_t number = 0;
    const auto [end, error] = std::from_chars(word->data(), word->data() + word->size(), number);
    if (error != std::errc() || end != word->data() + word->size() || number < 0) {
      Here().Fail("{} needs a whole number from 0 to 2147483647, not {}", keyword, Quoted(*word));
    }
    return number;
  }

  bool ReadFlag(std::string_view keyword) {
    const int32_t flag = ReadNumber(keyword);
    if (flag > 1) Here().Fail("{} must be 0 or 1, not {}", keyword, flag);
    return flag == 1;
  }

  void ReadSection(Keyword keyword, const std::string& word) {
    section_.reset();
    switch (keyword) {
      case Keyword::kPresolved:
        if (ReadFlag(word)) {
          Here().Fail("PRESOLVED 1 describes another solver's presolved model; decompose the original model instead");
        }
        return;
      case Keyword::kDefaultMaster:
        no_default_line_ = ReadFlag(word) ? 0 : lines_.number();
        return;
      case Keyword::kBlockCount:
        if (count_line_ != 0) Here().Fail("NBLOCKS was already given on line {}", count_line_);
        count_ = ReadNumber(word);
        count_line_ = lines_.number();
        return;
      case Keyword::kBlock:
        return StartBlock(ReadNumber(word));
      case Keyword::kMaster:
        section_ = BlockStructure::kLinking;
        return;
      case Keyword::kColumns:
        Here().Fail("the section {} is not supported; remove it, as each column's block follows from its rows", word);
    }
  }

  void StartBlock(int32_t number) {
    if (count_line_ == 0) Here().Fail("NBLOCKS must come before the first BLOCK");
    if (number > count_) Here().Fail("there is no block {}, as NBLOCKS is {}", number, count_);
    const auto [earlier, is_new] = block_lines_.emplace(number, lines_.number());
    if (!is_new) Here().Fail("block {} was already given on line {}", number, earlier->second);
    if (block_lines_.contains(0) && block_lines_.contains(count_)) {
      Here().Fail("NBLOCKS is {0}, so there cannot be both a block 0 and a block {0}", count_);
    }
    section_ = number;
  }

  void PlaceRow(std::string_view name) {
    if (!section_) Here().Fail("expected a section such as NBLOCKS, BLOCK or MASTERCONSS, not {}", Quoted(name));
    const auto found = rows_.find(name);
    if (found == rows_.end()) Here().Fail("the model has no constraint named {}", Quoted(name));
    const int32_t row = found->second;
    if (row_lines_[row] != 0) Here().Fail("the row {} was already listed on line {}", Quoted(name), row_lines_[row]);
    row_lines_[row] = lines_.number();
    row_blocks_[row] = *section_;
  }

  std::string_view path_;
  ProgramLines lines_;
  // What is left of the current line.
  std::string_view rest_;
  std::unordered_map<std::string_view, int32_t> rows_;
  // Per row: its block as the file numbers it, and the line that lists it or 0.
  std::vector<int32_t> row_blocks_;
  std::vector<int64_t> row_lines_;
  int32_t count_ = 0;
  // The lines of NBLOCKS and of CONSDEFAULTMASTER 0, or 0.
  int64_t count_line_ = 0;
  int64_t no_default_line_ = 0;
  std::unordered_map<int32_t, int64_t> block_lines_;
  // The block whose rows are being listed.
  std::optional<int32_t> section_;
};

}  // namespace

std::vector<int32_t> ReadDecomposition(const std::string& path, const std::vector<std::string>& row_names,
                                       const StopSignal& stop) {
  return DecompositionParser(path, row_names, stop).Parse();
}

}  // namespace cleave

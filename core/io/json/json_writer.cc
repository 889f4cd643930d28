#include "core/io/json/json_writer.h"

#include <fmt/core.h>

#include <cmath>
#include <iterator>
#include <utility>

#include "core/base/text.h"

namespace cleave {

void JsonWriter::NewLine() { text_.append(1, '\n').append(2 * closers_.size(), ' '); }

void JsonWriter::StartItem() {
  if (std::exchange(after_key_, false) || closers_.empty()) return;
  if (!std::exchange(is_first_, false)) text_ += ',';
  NewLine();
}

JsonWriter& JsonWriter::Begin(char opener, char closer) {
  StartItem();
  text_ += opener;
  closers_ += closer;
  is_first_ = true;
  return *this;
}

JsonWriter& JsonWriter::End() {
  const char closer = closers_.back();
  closers_.pop_back();
  if (!std::exchange(is_first_, false)) NewLine();
  text_ += closer;
  return *this;
}

JsonWriter& JsonWriter::Key(std::string_view name) {
  Value(name);
  text_ += ": ";
  after_key_ = true;
  return *this;
}

JsonWriter& JsonWriter::Value(std::string_view text) {
  StartItem();
  text_ += '"';
  while (!text.empty()) {
    const size_t length = Utf8Length(text);
    if (length == 0) {
      text_ += "\\ufffd";
    } else if (static_cast<unsigned char>(text[0]) < 0x20) {
      text_ += fmt::format("\\u{:04x}", static_cast<int>(text[0]));
    } else {
      if (text[0] == '"' || text[0] == '\\') text_ += '\\';
      text_ += text.substr(0, length);
    }
    text.remove_prefix(length == 0 ? 1 : length);
  }
  text_ += '"';
  return *this;
}

JsonWriter& JsonWriter::Value(double number) {
  StartItem();
  if (std::isfinite(number)) {
    fmt::format_to(std::back_inserter(text_), "{}", number == 0 ? 0.0 : number);
  } else {
    text_ += "null";
  }
  return *this;
}

JsonWriter& JsonWriter::Flag(bool flag) {
  StartItem();
  text_ += flag ? "true" : "false";
  return *this;
}

JsonWriter& JsonWriter::Value(int64_t number) {
  StartItem();
  text_ += std::to_string(number);
  return *this;
}

}  // namespace cleave

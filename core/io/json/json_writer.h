#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cleave {

// Writes indented JSON straight to text, keeping the order of keys. A tree of nodes would take several times the memory
// and time for a result with a million named values.
class JsonWriter {
 public:
  JsonWriter& BeginObject() { return Begin('{', '}'); }
  JsonWriter& BeginList() { return Begin('[', ']'); }
  JsonWriter& End();

  JsonWriter& Key(std::string_view name);
  // Bytes that are not UTF-8 become U+FFFD.
  JsonWriter& Value(std::string_view text);
  // A number that is not finite becomes null.
  JsonWriter& Value(double number);
  JsonWriter& Value(int64_t number);
  JsonWriter& Flag(bool flag);
  template <class T>
  JsonWriter& Value(const std::vector<T>& list) {
    BeginList();
    for (const T& element : list) Value(element);
    return End();
  }
  JsonWriter& Member(std::string_view name, const auto& value) { return Key(name).Value(value); }

  // The document, with a final line break.
  std::string Finish() { return std::move(text_ += '\n'); }

 private:
  JsonWriter& Begin(char opener, char closer);
  void StartItem();
  void NewLine();

  std::string text_;
  std::string closers_;
  bool is_first_ = true;
  bool after_key_ = false;
};

}  // namespace cleave

#include "core/base/text.h"

#include <gtest/gtest.h>

namespace cleave {
namespace {

TEST(Printable, EscapesControlsAndBrokenUtf8ButKeepsLetters) {
  EXPECT_EQ(Printable("größe 温度"), "größe 温度");
  EXPECT_EQ(Printable("a\nb\x1b[2J"), "a\\x0ab\\x1b[2J");
  EXPECT_EQ(Printable("caf\xe9"), "caf\\xe9");
  EXPECT_EQ(Printable("\xc2\x9b"), "\\xc2\\x9b");
  EXPECT_EQ(Printable("\xed\xa0\x80"), "\\xed\\xa0\\x80");
}

TEST(Quoted, ShortensAtACharacterBoundary) {
  EXPECT_EQ(Quoted(std::string(59, 'a') + "éé"), '"' + std::string(59, 'a') + "...\"");
}

TEST(Counted, GroupsDigitsAndAgreesInNumber) {
  EXPECT_EQ(Counted(1, "row"), "1 row");
  EXPECT_EQ(Counted(999, "row"), "999 rows");
  EXPECT_EQ(Counted(1234567, "row"), "1,234,567 rows");
}

}  // namespace
}  // namespace cleave

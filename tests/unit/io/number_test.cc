#include "core/io/text/number.h"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include "core/io/text/line_scanner.h"

namespace cleave {
namespace {

TEST(ParseNumber, TakesWhatProgramsWriteAndNothingElse) {
  EXPECT_EQ(ParseNumber("-1.5e3"), -1500);
  EXPECT_EQ(ParseNumber("+.5"), 0.5);
  EXPECT_EQ(ParseNumber("7."), 7);
  EXPECT_EQ(ParseNumber("0.30000000000000004"), 0.1 + 0.2);
  EXPECT_EQ(ParseNumber("1e-999"), 0);
  EXPECT_EQ(ParseNumber("1e999"), HUGE_VAL);
  for (const char* text : {"", "+", "-", ".", "+-1", "1e", "1 ", "0x10", "1,5", "1.2.3"}) {
    EXPECT_EQ(ParseNumber(text), std::nullopt) << text;
  }
}

TEST(ParseLocalNumber, TakesGroupsOfThreeOnly) {
  EXPECT_EQ(ParseLocalNumber("1,234,567.5", '.'), 1234567.5);
  EXPECT_EQ(ParseLocalNumber("-1.234,5", ','), -1234.5);
  EXPECT_EQ(ParseLocalNumber("12\u202F345,25", ','), 12345.25);
  EXPECT_EQ(ParseLocalNumber("1'000", '.'), 1000);
  EXPECT_EQ(ParseLocalNumber("\u22122,5E\u22121", ','), -0.25);
  for (const char* text : {"1,23", "0,123", "1234,567", "1,2345", "1,234 567", "1,234e5", "1,", ",123", "1 2"}) {
    EXPECT_EQ(ParseLocalNumber(text, '.'), std::nullopt) << text;
  }
}

// Up to 18 digits, with a minus and a point at random, and now and then a stray byte.
std::string RandomCell(std::mt19937& random) {
  std::string cell = random() % 2 == 0 ? "-" : "";
  for (size_t digits = random() % 19; digits > 0; --digits) cell += static_cast<char>('0' + random() % 10);
  if (random() % 4 != 0) cell.insert(random() % (cell.size() + 1), ".");
  if (random() % 8 == 0) cell.insert(random() % (cell.size() + 1), 1, "-.e+/: \x80\xb0\xff"[random() % 10]);
  if (random() % 200 == 0) cell.insert(0, 256, '0');
  return cell;
}

TEST(LineScanner, ConvertsExactlyTheShortDecimalsAndAgreesWithStrtodBitForBit) {
  for (const bool vectorize : {true, false}) {
    std::mt19937 random(1);
    LineScanner scanner(',', ';', '.', vectorize);
    for (int trial = 0; trial < 200; ++trial) {
      std::vector<std::string> cells(1 + random() % (trial % 2 == 0 ? 9 : 900));
      std::string text(64, '7');
      for (std::string& cell : cells) text += (cell = RandomCell(random)) + ",;"[random() % 2];
      text.append(64, ',');
      scanner.Scan(std::string_view(text).substr(64, text.size() - 129));

      ASSERT_EQ(scanner.size(), cells.size());
      for (size_t index = 0; index < cells.size(); ++index) {
        const std::string& cell = cells[index];
        ASSERT_EQ(scanner.cell(index), cell);
        char* end = nullptr;
        const double expected = std::strtod(cell.c_str(), &end);
        const double value = scanner.values()[index];
        if (!cell.empty() && cell.size() <= 15 && *end == 0 && cell.find_first_of("e+ ") == std::string::npos) {
          ASSERT_EQ(std::bit_cast<uint64_t>(value), std::bit_cast<uint64_t>(expected)) << cell;
        } else {
          ASSERT_TRUE(std::isnan(value)) << cell;
        }
      }
    }
  }
}

}  // namespace
}  // namespace cleave

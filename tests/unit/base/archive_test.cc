#include "core/base/archive.h"

#include <gmock/gmock.h>

#include "core/base/error.h"

namespace cleave {
namespace {

struct Sample {
  int32_t count = 0;
  std::vector<std::string> names;
  Array<int32_t> indices;
  Array<double> values;
  std::optional<double> limit;

  void Fields(auto& visit) { visit(count, names, indices, values, limit); }
};

Sample MakeSample() {
  return {-7, {"", "abc"}, Array<int32_t>(std::vector<int32_t>{1, 2, 3}), Array<double>(std::vector<double>{0.5}), 2};
}

std::string Flatten(const Bytes& bytes) {
  std::string text;
  for (const auto& piece : bytes.pieces()) text += AsText(piece);
  return text;
}

TEST(Archive, WritesPaddedLittleEndianWords) {
  using namespace std::string_literals;
  EXPECT_EQ(Flatten(Encode(std::vector<std::string>{"abc"})), "\1\0\0\0\0\0\0\0\3\0\0\0\0\0\0\0abc\0\0\0\0\0"s);
}

TEST(Archive, SharesArraysInsteadOfCopyingThem) {
  const Sample sample = MakeSample();
  const auto decoded = Decode<Sample>(Encode(sample));
  EXPECT_EQ(decoded.indices.data(), sample.indices.data());
  EXPECT_EQ(decoded.values.data(), sample.values.data());
}

TEST(Archive, ReadsBackFromOneRunOfBytes) {
  const auto decoded = Decode<Sample>(Bytes(Flatten(Encode(MakeSample()))));
  EXPECT_EQ(decoded.count, -7);
  EXPECT_THAT(decoded.names, testing::ElementsAre("", "abc"));
  EXPECT_EQ(decoded.indices[2], 3);
  EXPECT_EQ(decoded.values[0], 0.5);
  EXPECT_EQ(decoded.limit, 2);
}

TEST(Archive, RefusesEveryTruncationAndAnyExcess) {
  const std::string whole = Flatten(Encode(MakeSample()));
  for (size_t size = 0; size < whole.size(); ++size) {
    EXPECT_THROW(Decode<Sample>(Bytes(whole.substr(0, size))), InputError) << size;
  }
  EXPECT_THROW(Decode<Sample>(Bytes(whole + "x")), InputError);
}

TEST(Archive, RefusesLengthsAndNumbersThatDoNotFit) {
  const Bytes huge = Encode(int64_t{1} << 61);
  EXPECT_THROW(Decode<std::vector<double>>(huge), InputError);
  EXPECT_THROW(Decode<std::vector<std::string>>(huge), InputError);
  EXPECT_THROW(Decode<int32_t>(huge), InputError);
}

}  // namespace
}  // namespace cleave

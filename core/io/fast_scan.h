// The inner loops of reading numbers from text. Parsing byte by byte mispredicts a branch or two per number,
// because lengths and signs vary; these find the ends of cells and convert them without such branches. They use SSE2,
// which every x86-64 processor has, and read past the text that they are given, as a Piece allows.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace cleave {

// Visits each "\n" and each of the given separators in turn. Reads up to 63 bytes beyond the one it returns.
class SeparatorScanner {
 public:
  SeparatorScanner(const char* text, char first, char second)
      : first_(first), second_(second), block_(text), found_(Find()) {}

  // There must be one left.
  const char* Next() {
    while (found_ == 0) {
      block_ += 64;
      found_ = Find();
    }
    const char* const separator = block_ + std::countr_zero(found_);
    found_ &= found_ - 1;
    return separator;
  }

 private:
  // One bit for each byte of the block.
  uint64_t Find() const {
    uint64_t found = 0;
#ifdef __SSE2__
    for (int at = 0; at < 64; at += 16) {
      const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(block_ + at));
      const auto equal = [&](char byte) { return _mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte)); };
      found |= static_cast<uint64_t>(_mm_movemask_epi8(equal('\n') | equal(first_) | equal(second_))) << at;
    }
#else
    for (int at = 0; at < 64; ++at) {
      found |= static_cast<uint64_t>(block_[at] == '\n' || block_[at] == first_ || block_[at] == second_) << at;
    }
#endif
    return found;
  }

  char first_;
  char second_;
  const char* block_;
  uint64_t found_;
};

// Converts one to eight digits, and returns false for anything else. Reads the 8 bytes before `end`.
inline bool ParseShortInteger(const char* begin, const char* end, uint32_t& value) {
  const size_t length = end - begin;
  if (length - 1 >= 8 || std::endian::native != std::endian::little) return false;
  constexpr uint64_t kEachByte = 0x0101010101010101;
  uint64_t digits = 0;
  std::memcpy(&digits, end - 8, 8);
  digits = (digits ^ '0' * kEachByte) & (~uint64_t{0} << 8 * (8 - length));
  if (((digits | (digits + (0x80 - 10) * kEachByte)) & 0x80 * kEachByte) != 0) return false;
  const uint64_t pairs = (digits * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF;
  const uint64_t fours = (pairs * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF;
  value = fours * (uint64_t{10000} << 32 | 1) >> 32;
  return true;
}

// Converts an optional minus and up to 16 bytes of digits with at most one `mark` among them. Returns false for
// anything else, which is then a case for ParseNumber. Reads *begin and the 16 bytes before `end`.
//
// The result is correctly rounded. With a mark there are at most 15 digits, so they and the power of ten are both
// exact doubles and only the division rounds. Without one, only the conversion of the integer does.
inline bool ParseShortDecimal([[maybe_unused]] const char* begin, [[maybe_unused]] const char* end,
                              [[maybe_unused]] char mark, [[maybe_unused]] double& value) {
#ifdef __SSE2__
  // Loading at kTail[n] gives a mask of the last n bytes.
  alignas(32) static constexpr int8_t kTail[32] = {0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,
                                                   -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1};
  // By sign and by the position of the mark, where 16 stands for none.
  static constexpr auto kDivisors = [] {
    std::array<std::array<double, 2>, 17> divisors = {};
    divisors[16] = divisors[15] = {1, -1};
    for (int at = 14; at >= 0; --at) divisors[at] = {10 * divisors[at + 1][0], 10 * divisors[at + 1][1]};
    return divisors;
  }();
  const auto load = [](const void* bytes) { return _mm_loadu_si128(static_cast<const __m128i*>(bytes)); };

  const size_t negative = *begin == '-';
  const size_t length = end - begin - negative;
  if (length - 1 >= 16) return false;
  __m128i digits = _mm_sub_epi8(load(end - 16), _mm_set1_epi8('0')) & load(kTail + length);
  const unsigned others = _mm_movemask_epi8(_mm_adds_epu8(digits, _mm_set1_epi8(0x80 - 10)));
  const size_t position = std::countr_zero(others | 0x10000);
  const unsigned marks = _mm_movemask_epi8(_mm_cmpeq_epi8(digits, _mm_set1_epi8(static_cast<char>(mark - '0'))));
  const bool only_a_mark = length + others == 1 + 0x8000;
  if (((others ^ marks) | (others & (others - 1))) != 0 || only_a_mark) return false;

  // Close the gap that the mark leaves, then join neighbours: 16 digits, 8 pairs, 4 fours, 2 eights.
  const __m128i after_mark = load(kTail + (position == 16 ? 16 : 15 - position));
  digits = (digits & after_mark) | _mm_andnot_si128(after_mark, _mm_slli_si128(digits, 1));
  const __m128i pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
  const __m128i fours = _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100));
  const __m128i eights = _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000));
  const int64_t both = _mm_cvtsi128_si64(eights);
  value = static_cast<double>((both & 0xFFFFFFFF) * 100'000'000 + (both >> 32)) / kDivisors[position][negative];
  return true;
#else
  return false;
#endif
}

}  // namespace cleave

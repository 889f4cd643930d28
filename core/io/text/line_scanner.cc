#include "core/io/text/line_scanner.h"

#include <algorithm>
#include <cstdint>
#include <limits>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace cleave {
namespace {

constexpr size_t kLongest = 15;
// A long line is cut in stretches, so that the room for its bounds follows its cells rather than its bytes.
constexpr size_t kStretch = 4096;
// The vector code writes whole groups, and so up to this many elements past the last.
constexpr size_t kOverrun = 16;

double ShortDecimal(std::string_view cell, char mark) {
  constexpr double kNotShort = std::numeric_limits<double>::quiet_NaN();
  if (cell.size() > kLongest) return kNotShort;
  const bool negative = cell.starts_with('-');
  int64_t digits = 0;
  int64_t scale = 0;  // Until the mark.
  for (const char byte : cell.substr(negative)) {
    if (byte >= '0' && byte <= '9') {
      digits = 10 * digits + (byte - '0');
      scale *= 10;
    } else if (byte == mark && scale == 0) {
      scale = 1;
    } else {
      return kNotShort;
    }
  }
  if (cell.size() - negative == size_t{scale > 0}) return kNotShort;
  const double value = static_cast<double>(digits) / static_cast<double>(std::max<int64_t>(scale, 1));
  return negative ? -value : value;
}

// Writes the offsets of the separators in line[begin, end) to `out` and returns their number.
size_t FindSeparators(const char* line, size_t begin, size_t end, char first, char second, ptrdiff_t* out) {
  size_t count = 0;
  for (size_t at = begin; at < end; ++at) {
    out[count] = static_cast<ptrdiff_t>(at);
    count += line[at] == first || line[at] == second;
  }
  return count;
}

#ifdef __x86_64__
#define CLEAVE_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))

bool HasAvx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"); }

CLEAVE_AVX2 __m256i Load(const void* bytes) { return _mm256_loadu_si256(static_cast<const __m256i*>(bytes)); }
CLEAVE_AVX2 __m256i Bytes(int byte) { return _mm256_set1_epi8(static_cast<char>(byte)); }
CLEAVE_AVX2 __m256i Words(int64_t word) { return _mm256_set1_epi64x(word); }

// The bytes first, first + step, ... in each half.
CLEAVE_AVX2 inline __m256i Ramp(int first, int step) {
  const auto word = [&](int from) {
    uint64_t bytes = 0;
    for (int at = 0; at < 8; ++at) bytes |= static_cast<uint64_t>(first + step * (from + at)) << 8 * at;
    return static_cast<int64_t>(bytes);
  };
  return _mm256_setr_epi64x(word(0), word(8), word(0), word(8));
}

// Exact for words below 2^52.
CLEAVE_AVX2 __m256d ToDoubles(__m256i words) {
  const __m256d offset = _mm256_set1_pd(0x1p52);
  return _mm256_or_pd(_mm256_castsi256_pd(words), offset) - offset;
}

CLEAVE_AVX2 size_t FindSeparatorsAvx2(const char* line, size_t begin, size_t end, char first, char second,
                                      ptrdiff_t* out) {
  size_t count = 0;
  for (size_t block = begin; block < end; block += 64) {
    uint64_t found = 0;
    for (const int half : {0, 32}) {
      const __m256i text = Load(line + block + half);
      const __m256i equal = _mm256_cmpeq_epi8(text, Bytes(first)) | _mm256_cmpeq_epi8(text, Bytes(second));
      found |= uint64_t{static_cast<uint32_t>(_mm256_movemask_epi8(equal))} << half;
    }
    found = _bzhi_u64(found, std::min<size_t>(end - block, 64));
    ptrdiff_t* group = out + count;
    count += _mm_popcnt_u64(found);
    // Writing a few too many costs less than mispredicting how many there are.
    constexpr int kGroup = 10;
    do {
      for (int at = 0; at < kGroup; ++at, found = _blsr_u64(found)) {
        // Volatile keeps the compiler from gathering the offsets in a vector, which is slower.
        const_cast<volatile ptrdiff_t&>(group[at]) = static_cast<ptrdiff_t>(block + _tzcnt_u64(found));
      }
      group += kGroup;
    } while (found != 0);
  }
  return count;
}

// Four cells on their way to being numbers.
struct Quad {
  // Cells 0 and 2, and cells 1 and 3, each at the end of one half: the value of each digit, and zero for other bytes.
  __m256i even;
  __m256i odd;
  // The rest have one 64-bit word per cell. A shape adds up 1 for a leading minus, 32 + 2f for a mark with f bytes
  // after it, and 128 for any other byte that is no digit. So the shape of a decimal is below 64.
  __m256i shapes;
  __m256i lengths;
  // The first and the last eight digits, as two 32-bit integers.
  __m256i eights;
};

// Copy the low byte of cells 0 and 2, or of cells 1 and 3, all over their halves.
CLEAVE_AVX2 __m256i SpreadEven(__m256i words) { return _mm256_shuffle_epi8(words, Bytes(0)); }
CLEAVE_AVX2 __m256i SpreadOdd(__m256i words) { return _mm256_shuffle_epi8(words, Bytes(8)); }

// Loads the `digits` of two cells and returns each one's shape in two parts.
CLEAVE_AVX2 inline __m256i LoadPair(const char* low_end, const char* high_end, __m256i lengths, char mark,
                                    __m256i& digits) {
  const __m256i text = _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(high_end - 16),
                                           reinterpret_cast<const __m128i*>(low_end - 16));
  const __m256i bytes = _mm256_sub_epi8(text, Bytes('0')) & _mm256_cmpgt_epi8(lengths, Ramp(15, -1));
  const __m256i is_mark = _mm256_cmpeq_epi8(bytes, Bytes(mark - '0'));
  const __m256i is_minus = _mm256_cmpeq_epi8(bytes, Bytes('-' - '0')) & _mm256_cmpeq_epi8(lengths, Ramp(16, -1));
  digits = _mm256_andnot_si256(is_mark | is_minus, bytes);
  const __m256i others = _mm256_adds_epu8(digits, Bytes(128 - 10)) & Bytes(128);
  return _mm256_sad_epu8((is_minus & Bytes(1)) | (is_mark & Ramp(62, -2)) | others, Bytes(0));
}

CLEAVE_AVX2 inline void LoadQuad(const char* line, const ptrdiff_t* bounds, char mark, Quad& quad) {
  const __m256i lengths = Load(bounds + 1) - Load(bounds) - Words(1);
  const __m256i even = LoadPair(line + bounds[1], line + bounds[3], SpreadEven(lengths), mark, quad.even);
  const __m256i odd = LoadPair(line + bounds[2], line + bounds[4], SpreadOdd(lengths), mark, quad.odd);
  quad.lengths = lengths;
  quad.shapes = _mm256_unpacklo_epi64(even, odd) + _mm256_unpackhi_epi64(even, odd);
}

// 2f or 2f + 1 for each decimal, where f is 16 if it has no mark.
CLEAVE_AVX2 __m256i Fractions(const Quad& quad) { return quad.shapes ^ Words(32); }

// Closes the gap that the mark leaves, and joins the digits into groups of four.
CLEAVE_AVX2 inline __m256i JoinPair(__m256i digits, __m256i fractions) {
  const __m256i up_to_mark = _mm256_cmpgt_epi8(Ramp(32, -2), fractions);
  const __m256i closed = _mm256_shuffle_epi8(digits, _mm256_add_epi8(Ramp(0, 1), up_to_mark));
  const __m256i pairs = _mm256_maddubs_epi16(closed, _mm256_set1_epi16(1 << 8 | 10));
  return _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
}

CLEAVE_AVX2 inline void JoinDigits(Quad& quad) {
  const __m256i fours = _mm256_packs_epi32(JoinPair(quad.even, SpreadEven(Fractions(quad))),
                                           JoinPair(quad.odd, SpreadOdd(Fractions(quad))));
  quad.eights = _mm256_madd_epi16(fours, _mm256_set1_epi32(1 << 16 | 10'000));
}

CLEAVE_AVX2 inline __m256d Values(const Quad& quad) {
  // 10^f is the product of two table entries, chosen by f % 8 and by f / 8.
  const __m256i small_powers = _mm256_setr_epi32(1, 10, 100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000);
  const __m256i large_powers = _mm256_setr_epi32(1, 100'000'000, 1, 1, 1, 1, 1, 1);
  const __m256i scale =
      _mm256_mul_epu32(_mm256_permutevar8x32_epi32(small_powers, _mm256_srli_epi64(Fractions(quad), 1)),
                       _mm256_permutevar8x32_epi32(large_powers, _mm256_srli_epi64(Fractions(quad), 4)));
  const __m256i digits = _mm256_mul_epu32(quad.eights, Words(100'000'000)) + _mm256_srli_epi64(quad.eights, 32);
  const __m256i magnitude = _mm256_castpd_si256(ToDoubles(digits) / ToDoubles(scale));

  // A decimal has a digit besides its minus and its mark. A word of all ones is a NaN.
  const __m256i shortest = Words(1) + (quad.shapes & Words(1)) + _mm256_srli_epi64(quad.shapes, 5);
  const __m256i refused = (Words(63) - quad.shapes) | (quad.lengths - shortest) | (Words(kLongest) - quad.lengths);
  const __m256i sign_or_nan = _mm256_slli_epi64(quad.shapes, 63) | _mm256_cmpgt_epi64(Words(0), refused);
  return _mm256_castsi256_pd(magnitude | sign_or_nan);
}

// Converts `count` cells, rounded up to a multiple of four. Each step has a loop of its own: as one loop they form a
// chain of dependent instructions too long for the processor to overlap with the next.
CLEAVE_AVX2 void ShortDecimalsAvx2(const char* line, const ptrdiff_t* bounds, size_t count, char mark, double* values) {
  Quad quads[32];
  for (size_t first = 0; first < count; first += 4 * std::size(quads)) {
    const size_t used = std::min(std::size(quads), (count - first + 3) / 4);
    for (size_t at = 0; at < used; ++at) LoadQuad(line, bounds + first + 4 * at, mark, quads[at]);
    for (size_t at = 0; at < used; ++at) JoinDigits(quads[at]);
    for (size_t at = 0; at < used; ++at) _mm256_storeu_pd(values + first + 4 * at, Values(quads[at]));
  }
}
#else
bool HasAvx2() { return false; }
constexpr auto FindSeparatorsAvx2 = FindSeparators;
void ShortDecimalsAvx2(const char*, const ptrdiff_t*, size_t, char, double*) {}
#endif

template <class T>
void MakeRoom(std::vector<T>& storage, size_t size) {
  if (storage.size() < size + kOverrun) storage.resize(size + kOverrun);
}

}  // namespace

LineScanner::LineScanner(char separator, char other_separator, char decimal_mark, bool vectorize)
    : separator_(separator),
      other_separator_(other_separator),
      decimal_mark_(decimal_mark),
      vectorize_(vectorize && HasAvx2()),
      bounds_(kOverrun, -1) {}

void LineScanner::Scan(std::string_view line) {
  line_ = line.data();
  size_ = 1;
  const auto find = vectorize_ ? FindSeparatorsAvx2 : FindSeparators;
  for (size_t begin = 0; begin < line.size(); begin += kStretch) {
    const size_t end = std::min(begin + kStretch, line.size());
    MakeRoom(bounds_, size_ + end - begin);
    size_ += find(line_, begin, end, separator_, other_separator_, &bounds_[size_]);
  }
  std::fill_n(&bounds_[size_], 4, std::ssize(line));

  MakeRoom(values_, size_);
  if (vectorize_) return ShortDecimalsAvx2(line_, bounds_.data(), size_, decimal_mark_, values_.data());
  for (size_t index = 0; index < size_; ++index) values_[index] = ShortDecimal(cell(index), decimal_mark_);
}

}  // namespace cleave

// The built-in functions of a split problem as its file sees them: their names, their keys and the sizes of those.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/split/function_spec.h"

namespace cleave {

inline constexpr std::string_view kModelFunction = "model";

// The most rows or columns of a matrix, and the most entries of a block.
inline constexpr int32_t kMaxDimension = 200'000'000;

struct KeyRule {
  // A matrix has a column for each entry of the block, and kPerRow counts that matrix's rows.
  enum class Shape : uint8_t { kNumber, kPerEntry, kPerRow, kMatrix, kSymmetricMatrix };
  // A bound may be infinite on its own side. Labels are all in {−1, 1} or all in {0, 1}.
  enum class Range : uint8_t { kFinite, kNonnegative, kPositive, kLowerBound, kUpperBound, kLabel };

  std::string_view name;
  Shape shape;
  Range range;
  // The number that an absent key stands for. Without one, the key is required.
  std::optional<double> fallback;

  bool IsMatrix() const { return shape == Shape::kMatrix || shape == Shape::kSymmetricMatrix; }
  // The infinity that means "no bound", if this is a bound.
  std::optional<double> NoBound() const;
};

struct FunctionRule {
  std::string_view name;
  // A matrix comes before the vector that counts its rows.
  std::vector<KeyRule> keys;
};

// Null for `model`, for a user's own function and for an unknown name.
const FunctionRule* FindFunctionRule(std::string_view name);
// Every built-in name, for messages.
std::string ListFunctionNames();

// Throws InputError unless `value` suits the key in a block of `size` entries, whose matrix has `rows` rows. Numbers
// must have been written out as constant vectors and multiples of the identity.
void ValidateKey(const KeyRule& key, const SparseMatrix& value, int32_t size, int32_t rows);

// Throws InputError unless a built-in function has just its rule's keys, in order and valid, or a user's own function
// has well-formed ones.
void ValidateParameters(const FunctionSpec& spec);

}  // namespace cleave

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/blocks/function.h"
#include "core/linalg/sparse_matrix.h"

namespace cleave {

struct FunctionSpec;

// The keys of one block of a split problem, valid while its function is being built. An accessor throws InputError if
// the key is absent or has another shape.
class FunctionParameters {
 public:
  explicit FunctionParameters(const FunctionSpec& spec) : spec_(spec) {}

  // The number of the block's entries.
  int32_t size() const;
  // For messages, such as "x-block 2".
  const std::string& place() const;

  bool Has(std::string_view key) const;
  double Number(std::string_view key) const;
  // A vector of any length.
  Vector List(std::string_view key) const;
  // A number for each of the block's entries. One number alone stands for them all.
  Vector PerEntry(std::string_view key) const;
  const SparseMatrix& Matrix(std::string_view key) const;

  // A key that no accessor has read, or null.
  const std::string* UnreadKey() const;

 private:
  const FunctionSpec& spec_;
  mutable std::vector<const SparseMatrix*> read_;
};

// May throw InputError, to which the block's place is added.
using FunctionFactory = std::function<std::unique_ptr<Function>(const FunctionParameters&)>;

// The factory of a class whose constructor takes the parameters.
template <class Built>
std::unique_ptr<Function> Construct(const FunctionParameters& parameters) {
  return std::make_unique<Built>(parameters);
}

}  // namespace cleave

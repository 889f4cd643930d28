#pragma once

#include <vector>

#include "core/io/split/split_source.h"
#include "core/model/split/function_rules.h"

namespace cleave {

// One block of a split problem's file. It is read in two steps, because the coupling may be what gives its size.
class SplitBlock {
 public:
  SplitBlock(SplitObject object, const ProgramOptions& options);

  // 0 while it is unknown.
  int32_t size() const { return spec_.size; }
  void set_size(int32_t size) { spec_.size = size; }
  const SplitObject& object() const { return object_; }

  // Writes numbers out to the block's size, which must be known, and checks every key against it.
  FunctionSpec Finish() &&;

 private:
  void ReadSize();
  void ReadBuiltIn();
  void ReadCustom();
  void ReadModel(const ProgramOptions& options);

  SplitObject object_;
  FunctionSpec spec_;
  // For a built-in function other than `model`: its rule, and the value of each of the rule's keys.
  const FunctionRule* rule_ = nullptr;
  std::vector<NumberArray> values_;
};

}  // namespace cleave

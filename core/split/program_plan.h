// The parts of a job that solves a linear or quadratic program. Block 0 is the WholeProgram.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/method.h"
#include "core/model/quadratic_program.h"

namespace cleave {

struct ProgramPlan {
  static constexpr std::string_view kKind = "solve";

  bool maximize = false;
  std::vector<std::string> row_names;
  std::vector<std::string> column_names;
  Method method = Method::kAuto;
  std::optional<PrimalDual> start;
  // Report every iteration.
  bool trace = false;

  size_t Blocks() const { return 1; }
  void Validate() const;

  void Fields(auto& visit) { visit(maximize, row_names, column_names, method, start, trace); }
};

struct WholeProgram {
  static constexpr std::string_view kKind = "whole-program";

  QuadraticProgram program;

  void Fields(auto& visit) { visit(program); }
};

}  // namespace cleave

#include "core/methods/program/block_program.h"

#include <gtest/gtest.h>

#include "core/methods/local_executor.h"
#include "core/methods/run_job.h"
#include "core/split/program_split.h"

namespace cleave {
namespace {

// Buy x now at 1, then cover each demand k = 1, ..., 9 with x + uₖ + vₖ at 0.3 and 0.4. Another unit of x pays while
// it is short of at least four demands, so x = 6 and the cost is 6 + 0.3 · (1 + 2 + 3).
ProgramModel Newsvendor() {
  ProgramModel model{.program = {.cost = {1}}, .column_names = {"x"}};
  QuadraticProgram& program = model.program;
  std::vector<SparseEntry> entries;
  for (int32_t row = 0; row < 9; ++row) {
    entries.insert(entries.end(), {{row, 0, 1}, {row, 2 * row + 1, 1}, {row, 2 * row + 2, 1}});
    program.cost.insert(program.cost.end(), {0.3, 0.4});
    program.row_lower.push_back(row + 1);
    model.row_names.push_back(std::to_string(row));
    for (const char* name : {"u", "v"}) model.column_names.push_back(name + std::to_string(row));
  }
  program.matrix = SparseMatrix::FromEntries(9, 19, entries);
  program.hessian = SparseMatrix::Zero(19, 19);
  program.row_upper.assign(9, kInfinity);
  program.lower.assign(19, 0);
  program.upper.assign(19, kInfinity);
  return model;
}

// Rebuilds every block before one chosen batch, as happens when their worker dies.
class ForgetfulExecutor : public Executor {
 public:
  ForgetfulExecutor(const Job& job, const Monitor& monitor, int fatal_batch)
      : job_(job), monitor_(monitor), batches_left_(fatal_batch), inner_(std::in_place, job.blocks, monitor) {}

  std::vector<Bytes> Run(const std::vector<Task>& tasks) override {
    if (batches_left_-- == 0) inner_.emplace(job_.blocks, monitor_);
    return inner_->Run(tasks);
  }
  bool HasForgotten() const { return batches_left_ < 0; }

 private:
  const Job& job_;
  const Monitor& monitor_;
  int batches_left_;
  std::optional<LocalExecutor> inner_;
};

class BlockProgram : public testing::TestWithParam<Method> {};

TEST_P(BlockProgram, ReachesTheOptimumWheneverItsBlocksAreLost) {
  const StopSignal never;
  const Monitor monitor{never};
  const std::vector<int32_t> row_blocks = {0, 0, 0, 1, 1, 1, 2, 2, 2};
  const Job job = SplitProgram(Newsvendor(), {.method = GetParam(), .row_blocks = row_blocks}, never);
  for (int batch = 0;; ++batch) {
    ForgetfulExecutor executor(job, monitor, batch);
    const Result result = RunJob(job.spec, executor, monitor);
    ASSERT_EQ(result.status, Status::kOptimal) << batch;
    ASSERT_EQ(result.blocks, 3) << batch;
    ASSERT_NEAR(result.objective, 7.8, 1e-5) << batch;
    ASSERT_NEAR(result.solution->duals.values[5], 0.1, 1e-4) << batch;
    if (!executor.HasForgotten()) break;
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, BlockProgram, testing::Values(Method::kInteriorPoint, Method::kAdmm));

}  // namespace
}  // namespace cleave

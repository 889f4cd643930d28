#include "core/base/parallel.h"

#include <gtest/gtest.h>

#include <stdexcept>
#include <string>
#include <vector>

namespace cleave {
namespace {

TEST(ParallelFor, NestedLoopsVisitEveryIndexOnce) {
  std::vector<int> visits(300 * 7);
  WithThreads(3, [&] {
    ParallelFor(300, [&](int64_t outer) { ParallelFor(7, [&](int64_t inner) { ++visits[outer * 7 + inner]; }); });
  });
  EXPECT_EQ(visits, std::vector<int>(300 * 7, 1));
}

TEST(ParallelFor, RethrowsTheFirstFailureWhateverTheThreads) {
  for (const int threads : {1, 4}) {
    std::string message;
    try {
      WithThreads(threads, [] {
        ParallelFor(100, [](int64_t index) {
          if (index >= 40) throw std::runtime_error(std::to_string(index));
        });
      });
    } catch (const std::runtime_error& error) {
      message = error.what();
    }
    EXPECT_EQ(message, "40");
  }
}

}  // namespace
}  // namespace cleave

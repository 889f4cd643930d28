#include "core/methods/block_set.h"

#include <gmock/gmock.h>

#include "core/base/error.h"
#include "core/blocks/loss_block.h"

namespace cleave {
namespace {

using testing::ElementsAre;

// The rows x = 1 and x = 3 of a table of four, centred on 1.
RowShard TwoRows(Loss loss) {
  return {loss, 0, 4, Array<double>(Vector{1}), {2, 1, Array<double>(Vector{1, 3})}, Array<double>(Vector{0, 1})};
}

XStep::Reply Ask(const RowShard& shard, const Task& task) {
  const StopSignal never;
  const auto source = [&](int32_t) { return BlockData{std::string(RowShard::kKind), Encode(shard)}; };
  return Decode<XStep::Reply>(BlockSet().Answer({task}, source, {never})[0]);
}

TEST(LossBlock, SquaredLossOnPaper) {
  // The predictions are 1 and 5, so the residuals are 1 and 4.
  const XStep::Reply reply = Ask(TwoRows(Loss::kSquared), MakeTask(0, XStep{{2, 1}, {2, -0.25}, 3, 1}));
  EXPECT_EQ(reply.loss, 17.0 / 8);
  EXPECT_THAT(reply.gradient, ElementsAre(2, 1.25));
  EXPECT_THAT(reply.curvature.Unpack(1), ElementsAre(1, 0.5, 0.5, 0.5));
  EXPECT_THAT(reply.pull, ElementsAre(-3, -0.75));
}

TEST(LossBlock, LogisticLossDoesNotOverflow) {
  // The first row has the margin 0, and the second is wrong by 2,000.
  const XStep::Reply reply = Ask(TwoRows(Loss::kLogistic), MakeTask(0, XStep{{-1000, 0}, {0, 0}, 1, 1}));
  EXPECT_DOUBLE_EQ(reply.loss, (std::log(2) + 2000) / 4);
  EXPECT_THAT(reply.gradient, ElementsAre(-0.5, -0.125));
  EXPECT_THAT(reply.curvature.Unpack(1), ElementsAre(0, 0, 0, 0.0625));
}

TEST(BlockSet, RefusesTasksAndDataThatDoNotFit) {
  RowShard shard = TwoRows(Loss::kSquared);
  const Task task = MakeTask(0, XStep{{0, 0}, {0, 0}});
  EXPECT_THROW(Ask(shard, MakeTask(0, XStep{{0}, {0}})), InputError);
  EXPECT_THROW(Ask(shard, {0, "dance", task.request}), InputError);
  EXPECT_THROW(MakeBlock({"unheard-of", {}}), InputError);
  shard.features.starts = Array<int64_t>(std::vector<int64_t>{0, 1, 2});
  shard.features.indices = Array<int32_t>(std::vector<int32_t>{0, 1});
  EXPECT_THROW(Ask(shard, task), InputError);
}

}  // namespace
}  // namespace cleave

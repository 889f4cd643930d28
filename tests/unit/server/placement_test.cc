#include "server/placement.h"

#include <gmock/gmock.h>

namespace cleave {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

TEST(Placement, BalancesBytesRatherThanBlocks) {
  Placement placement;
  placement.AddWorker(1, 1);
  placement.AddWorker(2, 1);
  placement.AddJob("a", {10, 30, 10, 10});
  EXPECT_THAT(placement.Assign("a", {0, 1, 2, 3}), ElementsAre(2, 1, 2, 2));
}

TEST(Placement, GivesMoreToMoreThreads) {
  Placement placement;
  placement.AddWorker(1, 1);
  placement.AddWorker(2, 3);
  placement.AddJob("a", std::vector<uint64_t>(8, 10));
  placement.Assign("a", {0, 1, 2, 3, 4, 5, 6, 7});
  EXPECT_EQ(placement.LoadOf(1).blocks, 2);
  EXPECT_EQ(placement.LoadOf(2).bytes, 60);
}

TEST(Placement, SendsSmallJobsToTheLeastBusyWorker) {
  Placement placement;
  placement.AddWorker(1, 1);
  placement.AddWorker(2, 1);
  placement.AddJob("a", {10});
  placement.AddJob("b", {10, 1});
  EXPECT_THAT(placement.Assign("a", {0}), ElementsAre(1));
  EXPECT_THAT(placement.Assign("b", {0, 1}), ElementsAre(2, 1));
}

TEST(Placement, AnIdleBlockDoesNotUnbalanceThoseThatRunTogether) {
  Placement placement;
  placement.AddWorker(1, 1);
  placement.AddWorker(2, 1);
  placement.AddJob("a", {10, 10, 10, 10, 40});
  EXPECT_THAT(placement.Assign("a", {4}), ElementsAre(1));
  EXPECT_THAT(placement.Assign("a", {0, 1, 2, 3}), ElementsAre(2, 1, 2, 1));
}

TEST(Placement, MovesOnlyTheBlocksOfALostWorker) {
  Placement placement;
  placement.AddJob("a", {10, 10, 10});
  EXPECT_THAT(placement.Assign("a", {0, 1, 2}), IsEmpty());
  for (const WorkerId worker : {1, 2, 3}) placement.AddWorker(worker, 1);
  EXPECT_THAT(placement.Assign("a", {0, 1, 2}), ElementsAre(1, 2, 3));
  placement.RemoveWorker(2);
  placement.AddWorker(4, 1);
  EXPECT_THAT(placement.Assign("a", {0, 1, 2}), ElementsAre(1, 4, 3));
  EXPECT_THAT(placement.RemoveJob("a"), ElementsAre(1, 3, 4));
  EXPECT_EQ(placement.LoadOf(4).bytes, 0);
}

TEST(Placement, KeepsAFunctionsBlocksToWorkersThatHaveIt) {
  Placement placement;
  placement.AddWorker(1, 1, {"f"});
  placement.AddWorker(2, 1, {"g"});
  placement.AddJob("a", {30, 10, 10, 10}, {{1, "f"}, {2, "f"}, {3, "f"}});
  EXPECT_THAT(placement.Assign("a", {0, 1, 2, 3}), ElementsAre(2, 1, 1, 1));
}

TEST(Placement, PlacesNothingUntilEveryFunctionHasAWorker) {
  Placement placement;
  placement.AddWorker(1, 1);
  placement.AddJob("a", {10, 10}, {{0, "f"}});
  EXPECT_THAT(placement.Assign("a", {0, 1}), IsEmpty());
  EXPECT_EQ(placement.LoadOf(1).blocks, 0);
  placement.AddWorker(2, 1, {"f"});
  EXPECT_THAT(placement.Assign("a", {0, 1}), ElementsAre(2, 1));
  placement.RemoveWorker(2);
  EXPECT_FALSE(placement.AnyWorkerHas("f"));
  EXPECT_THAT(placement.Assign("a", {0, 1}), IsEmpty());
  placement.AddWorker(3, 1, {"e", "f"});
  EXPECT_THAT(placement.Assign("a", {0, 1}), ElementsAre(3, 1));
}

}  // namespace
}  // namespace cleave

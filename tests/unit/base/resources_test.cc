#include "core/base/resources.h"

#include <gtest/gtest.h>

#include "tests/unit/scratch_directory.h"

namespace cleave {
namespace {

TEST(CpuQuota, TakesTheTightestLimitAboveAVersion2Group) {
  const ScratchDirectory root;
  root.Write("proc/self/cgroup", "0::/pod/container\n");
  root.Write("sys/fs/cgroup/pod/container/cpu.max", "max 100000\n");
  EXPECT_EQ(CpuQuota(root.path()), std::nullopt);
  root.Write("sys/fs/cgroup/pod/cpu.max", "150000 100000\n");
  root.Write("sys/fs/cgroup/cpu.max", "400000 100000\n");
  EXPECT_EQ(CpuQuota(root.path()), 1.5);
}

TEST(CpuQuota, FindsAVersion1GroupMountedAsTheRoot) {
  const ScratchDirectory root;
  root.Write("proc/self/cgroup", "5:cpuset:/docker/1\n4:cpu,cpuacct:/docker/1\n");
  root.Write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "50000\n");
  root.Write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(CpuQuota(root.path()), std::nullopt);
  root.Write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000\n");
  EXPECT_EQ(CpuQuota(root.path()), 2);
}

}  // namespace
}  // namespace cleave

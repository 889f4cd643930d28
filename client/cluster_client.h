#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/base/stop.h"
#include "core/model/job.h"
#include "proto/address.h"
#include "proto/cluster_types.h"

namespace grpc {
class Channel;
}

namespace cleave {

// The job API in core types. A failed call throws InputError or SystemError, and one that `stop` ends throws Stopped.
class ClusterClient {
 public:
  using Watcher = std::function<void(const JobInfo& job, const std::vector<Progress>& news)>;

  // Throws SystemError within a few seconds if the server cannot be reached.
  ClusterClient(Address server, const StopSignal& stop);

  // With a `shared_directory`, the blocks are written there for the workers to map, and are not uploaded.
  JobInfo Submit(const Job& job, const std::filesystem::path& shared_directory, const StopSignal& stop) const;
  // Returns when the job has ended.
  JobInfo Watch(const std::string& id, const Watcher& watcher, const StopSignal& stop) const;
  std::string ResultJson(const std::string& id) const;
  JobInfo Cancel(const std::string& id) const;
  JobInfo Status(const std::string& id) const;
  std::vector<JobInfo> Jobs() const;
  std::vector<WorkerInfo> Workers() const;

 private:
  Address server_;
  std::shared_ptr<grpc::Channel> channel_;
};

}  // namespace cleave

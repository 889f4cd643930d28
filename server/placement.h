#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace cleave {

// Never reused: a worker that reconnects is a new worker, and holds nothing.
using WorkerId = uint64_t;

// Decides which worker holds which block. A state machine with no sockets, locks or clock: events in, assignments out.
class Placement {
 public:
  struct Load {
    int64_t blocks = 0;
    uint64_t bytes = 0;
  };

  void AddWorker(WorkerId worker, int threads);
  void RemoveWorker(WorkerId worker);
  void AddJob(const std::string& job, const std::vector<uint64_t>& block_sizes);
  // Returns the workers that held some of it.
  std::vector<WorkerId> RemoveJob(const std::string& job);

  // The worker of each block, or nothing if there is no worker. A block stays where it is. Those without a worker go,
  // largest first, to the one that would then hold the fewest of this job's bytes per thread, since a round lasts as
  // long as its slowest worker. A tie goes to the worker with the least from all jobs.
  std::vector<WorkerId> Assign(const std::string& job);

  Load LoadOf(WorkerId worker) const { return workers_.at(worker).load; }

 private:
  struct Worker {
    int threads = 1;
    Load load;
  };
  struct Job {
    std::vector<uint64_t> sizes;
    std::vector<WorkerId> holders;
  };

  std::map<WorkerId, Worker> workers_;
  std::map<std::string, Job> jobs_;
};

}  // namespace cleave

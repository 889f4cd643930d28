#pragma once

#include <cstdint>
#include <map>
#include <set>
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

  // `functions` are the user's own that the worker has.
  void AddWorker(WorkerId worker, int threads, std::set<std::string> functions = {});
  void RemoveWorker(WorkerId worker);
  // `needs` names the function of each block that only some workers can hold.
  void AddJob(const std::string& job, const std::vector<uint64_t>& block_sizes,
              std::map<size_t, std::string> needs = {});
  // Returns the workers that held some of it.
  std::vector<WorkerId> RemoveJob(const std::string& job);

  // The worker of each of the blocks that a phase runs together, or nothing if no worker can hold one of them. A block
  // stays where it is. One without a worker goes to the one that would then hold the fewest of the phase's bytes per
  // thread, since a phase lasts as long as its slowest worker and the job's other blocks are idle meanwhile. Blocks
  // that need a function go first, and then the largest. A tie goes to the worker with the least from all jobs.
  std::vector<WorkerId> Assign(const std::string& job, const std::vector<size_t>& phase);

  bool AnyWorkerHas(const std::string& function) const;
  Load LoadOf(WorkerId worker) const { return workers_.at(worker).load; }

 private:
  struct Worker {
    int threads = 1;
    std::set<std::string> functions;
    Load load;
  };
  struct Job {
    std::vector<uint64_t> sizes;
    std::map<size_t, std::string> needs;
    std::vector<WorkerId> holders;
  };

  std::map<WorkerId, Worker> workers_;
  std::map<std::string, Job> jobs_;
};

}  // namespace cleave

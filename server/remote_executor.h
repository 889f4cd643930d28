#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/methods/executor.h"
#include "server/worker_pool.h"

namespace cleave {

// Runs one job's tasks on the pool's workers, in one batch per worker. The tasks of a lost worker are sent again to
// wherever their blocks move; with no worker left, it waits for one.
class RemoteExecutor : public Executor {
 public:
  RemoteExecutor(WorkerPool& pool, std::string job, std::vector<BlockInfo> blocks, const Monitor& monitor);
  RemoteExecutor(const RemoteExecutor&) = delete;
  RemoteExecutor& operator=(const RemoteExecutor&) = delete;
  ~RemoteExecutor() override;

  std::vector<Bytes> Run(const std::vector<Task>& tasks) override;

 private:
  // The state of one Run. Tasks are known by their positions.
  struct Phase {
    const std::vector<Task>& tasks;
    std::vector<Bytes> replies;
    std::vector<size_t> unsent;
    std::map<uint64_t, std::vector<size_t>> awaited;
  };

  void SendUnsent(Phase& phase);
  void Handle(BatchEvent event, Phase& phase) const;

  WorkerPool& pool_;
  std::string job_;
  std::vector<BlockInfo> blocks_;
  const Monitor& monitor_;
  Mailbox mailbox_;
  bool has_sent_ = false;
  std::optional<Stopwatch> since_stop_;
};

}  // namespace cleave

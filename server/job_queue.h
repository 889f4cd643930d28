#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "core/model/job.h"
#include "core/model/result.h"
#include "server/job_store.h"
#include "server/worker_pool.h"

namespace cleave {

// Every job's state, from queued to ended. Jobs start in order, several at once, each on a thread of its own that runs
// its method. One that needs a function which no worker has lets the others pass. Thread-safe. An unknown id is a
// NotFoundError.
class JobQueue {
 public:
  struct Snapshot {
    JobInfo info;
    // The records in the job's progress file.
    int64_t reports = 0;
  };

  JobQueue(const JobStore& store, WorkerPool& pool) : store_(store), pool_(pool) {}
  // Cancels the running jobs and waits for their threads.
  ~JobQueue();

  // The job's blocks must be in the store.
  JobInfo Add(const std::string& id, JobSpec spec, std::vector<BlockInfo> blocks);
  void Cancel(const std::string& id);
  // Call when a worker has joined.
  void StartWaitingJobs();

  JobInfo Info(const std::string& id) const;
  std::vector<JobInfo> List() const;
  // Returns once the job has ended or has more than `seen_reports`, or else when patience runs out.
  Snapshot AwaitNews(const std::string& id, int64_t seen_reports, std::chrono::milliseconds patience) const;

 private:
  struct Entry {
    Snapshot snapshot;
    StopSignal stop;
    // The user's own functions that its blocks need.
    std::set<std::string> functions;
    // Taken by the job's thread.
    JobSpec spec;
    std::vector<BlockInfo> blocks;
  };

  Entry& Find(const std::string& id) const;
  JobInfo Describe(const Entry& entry) const;
  void StartWaitingJobsLocked();
  void Run(Entry& entry);
  Result Solve(Entry& entry);

  const JobStore& store_;
  WorkerPool& pool_;
  mutable std::mutex mutex_;
  mutable std::condition_variable changed_;
  std::map<std::string, std::unique_ptr<Entry>> entries_;
  std::vector<const Entry*> by_age_;
  std::deque<Entry*> waiting_;
  int running_ = 0;
};

}  // namespace cleave

#include "server/job_queue.h"

#include <ctime>
#include <thread>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/io/json/result_json.h"
#include "core/methods/run_job.h"
#include "core/model/split/custom_function.h"
#include "program/log.h"
#include "server/remote_executor.h"

namespace cleave {
namespace {

constexpr int kMaxRunningJobs = 16;

}  // namespace

JobQueue::~JobQueue() {
  std::unique_lock lock(mutex_);
  waiting_.clear();
  for (const auto& [id, entry] : entries_) entry->stop.Cancel();
  changed_.wait(lock, [this] { return running_ == 0; });
}

JobInfo JobQueue::Add(const std::string& id, JobSpec spec, std::vector<BlockInfo> blocks) {
  LogInfo("job {}: queued: {} {}, {}", id, spec.kind, spec.title, Counted(std::ssize(blocks), "block"));
  const std::lock_guard lock(mutex_);
  Entry& entry = *(entries_[id] = std::make_unique<Entry>());
  entry.snapshot.info = {.id = id, .kind = spec.kind, .title = spec.title, .submitted = std::time(nullptr)};
  entry.spec = std::move(spec);
  for (const BlockInfo& block : blocks) {
    if (const std::string_view function = CustomFunctionName(block.kind); !function.empty()) {
      entry.functions.emplace(function);
    }
  }
  entry.blocks = std::move(blocks);
  by_age_.push_back(&entry);
  waiting_.push_back(&entry);
  StartWaitingJobsLocked();
  return Describe(entry);
}

void JobQueue::Cancel(const std::string& id) {
  const std::lock_guard lock(mutex_);
  Find(id).stop.Cancel();
  StartWaitingJobsLocked();
}

void JobQueue::StartWaitingJobs() {
  const std::lock_guard lock(mutex_);
  StartWaitingJobsLocked();
}

// A cancelled job starts out of turn and without a worker: its method stops at once, and writes its result as always.
void JobQueue::StartWaitingJobsLocked() {
  const bool have_workers = !pool_.Empty();
  std::erase_if(waiting_, [&](Entry* entry) {
    const bool can_run = have_workers && running_ < kMaxRunningJobs && pool_.FindLacking(entry->functions).empty();
    if (!entry->stop.Cancelled() && !can_run) return false;
    std::thread([this, entry] { Run(*entry); }).detach();
    entry->snapshot.info.state = JobState::kRunning;
    ++running_;
    return true;
  });
}

void JobQueue::Run(Entry& entry) {
  const std::string& id = entry.snapshot.info.id;
  std::optional<Result> result;
  std::string failure;
  bool bad_input = false;
  try {
    WithThreads(1, [&] { result = Solve(entry); });
    ReplaceFile(store_.ResultPath(id), ResultToJson(*result));
    LogInfo("job {}: {} after {} in {:.3f} s", id, kStatusNames.Name(result->status), Counted(result->rounds, "round"),
            result->solve_seconds);
  } catch (const std::exception& error) {
    result.reset();
    failure = CurrentErrorMessage();
    bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
    LogWarning("job {}: failed: {}", id, failure);
  }
  store_.RemoveBlocks(id);

  const std::lock_guard lock(mutex_);
  JobInfo& info = entry.snapshot.info;
  info.state = JobState::kFailed;
  info.message = failure;
  info.bad_input = bad_input;
  if (result) {
    info.state = result->status == Status::kCancelled ? JobState::kCancelled : JobState::kFinished;
    info.status = kStatusNames.Name(result->status);
    info.latest.iteration = result->iterations;
    info.latest.rounds = result->rounds;
    info.latest.objective = result->objective;
  }
  --running_;
  StartWaitingJobsLocked();
  changed_.notify_all();
}

Result JobQueue::Solve(Entry& entry) {
  const std::string& id = entry.snapshot.info.id;
  const JobSpec spec = std::move(entry.spec);
  File history = File::Create(store_.ProgressPath(id));
  const Monitor monitor{entry.stop, [&](const Progress& progress) {
                          AppendProgress(history, progress);
                          const std::lock_guard lock(mutex_);
                          entry.snapshot.info.latest = progress;
                          ++entry.snapshot.reports;
                          changed_.notify_all();
                        }};
  if (spec.options.time_limit) entry.stop.ExpireIn(*spec.options.time_limit - spec.split_seconds);
  RemoteExecutor executor(pool_, id, std::move(entry.blocks), monitor);
  return RunJob(spec, executor, monitor);
}

JobQueue::Entry& JobQueue::Find(const std::string& id) const {
  const auto found = entries_.find(id);
  if (found == entries_.end()) throw NotFoundError("the server has no job {}; `cleave jobs` lists them", Quoted(id));
  return *found->second;
}

JobInfo JobQueue::Describe(const Entry& entry) const {
  JobInfo info = entry.snapshot.info;
  if (info.HasEnded() || entry.stop.Cancelled()) return info;
  if (const std::string function = pool_.FindLacking(entry.functions); !function.empty()) {
    info.message = "waiting for a worker that has the function " + Printable(function);
  } else if (pool_.Empty()) {
    info.message = "waiting for a worker";
  } else if (info.state == JobState::kQueued) {
    info.message = "waiting for other jobs to end";
  }
  return info;
}

JobInfo JobQueue::Info(const std::string& id) const {
  const std::lock_guard lock(mutex_);
  return Describe(Find(id));
}

std::vector<JobInfo> JobQueue::List() const {
  const std::lock_guard lock(mutex_);
  std::vector<JobInfo> list;
  for (const Entry* entry : by_age_) list.push_back(Describe(*entry));
  return list;
}

JobQueue::Snapshot JobQueue::AwaitNews(const std::string& id, int64_t seen_reports,
                                       std::chrono::milliseconds patience) const {
  std::unique_lock lock(mutex_);
  const Entry& entry = Find(id);
  changed_.wait_for(lock, patience,
                    [&] { return entry.snapshot.info.HasEnded() || entry.snapshot.reports > seen_reports; });
  return {Describe(entry), entry.snapshot.reports};
}

}  // namespace cleave

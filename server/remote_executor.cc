#include "server/remote_executor.h"

#include <numeric>

#include "core/base/error.h"

namespace cleave {
namespace {

// How often a wait looks at the stop signal, and for a worker if there is none.
constexpr std::chrono::milliseconds kPollInterval{25};
// After a stop, the time that a method and its tasks get to collect their best point.
constexpr double kGraceSeconds = 2;

}  // namespace

RemoteExecutor::RemoteExecutor(WorkerPool& pool, std::string job, std::vector<BlockInfo> blocks, const Monitor& monitor)
    : pool_(pool), job_(std::move(job)), blocks_(std::move(blocks)), monitor_(monitor) {
  pool_.OpenJob(job_, blocks_, mailbox_);
}

RemoteExecutor::~RemoteExecutor() { pool_.CloseJob(job_); }

std::vector<Bytes> RemoteExecutor::Run(const std::vector<Task>& tasks) {
  Phase phase{tasks, std::vector<Bytes>(tasks.size()), std::vector<size_t>(tasks.size())};
  std::iota(phase.unsent.begin(), phase.unsent.end(), 0);
  while (!phase.unsent.empty() || !phase.awaited.empty()) {
    if (monitor_.stop.Raised()) {
      // Workers know the time limit already.
      if (!since_stop_ && monitor_.stop.Cancelled()) pool_.Interrupt(job_);
      if (!since_stop_) since_stop_.emplace();
      if (!has_sent_ || pool_.Empty() || since_stop_->Seconds() > kGraceSeconds) throw Stopped();
    }
    if (!phase.unsent.empty()) SendUnsent(phase);
    if (std::optional<BatchEvent> event = mailbox_.Take(kPollInterval)) Handle(std::move(*event), phase);
  }
  return std::move(phase.replies);
}

void RemoteExecutor::SendUnsent(Phase& phase) {
  std::vector<size_t> blocks;
  for (const Task& task : phase.tasks) blocks.push_back(task.block);
  const std::vector<WorkerId> holders = pool_.Assign(job_, blocks);
  if (holders.empty()) return;
  std::map<WorkerId, std::vector<size_t>> shares;
  for (const size_t at : phase.unsent) shares[holders[at]].push_back(at);
  phase.unsent.clear();
  has_sent_ = true;
  for (auto& [worker, positions] : shares) {
    Batch batch{.job = job_, .seconds_left = since_stop_ ? 0 : monitor_.stop.SecondsLeft()};
    for (const size_t at : positions) {
      batch.tasks.push_back(phase.tasks[at]);
      batch.blocks.push_back(blocks_[phase.tasks[at].block]);
    }
    phase.awaited[pool_.Send(worker, std::move(batch))] = std::move(positions);
  }
}

void RemoteExecutor::Handle(BatchEvent event, Phase& phase) const {
  const auto awaited = phase.awaited.find(event.batch);
  if (awaited == phase.awaited.end()) return;
  const std::vector<size_t>& positions = awaited->second;
  switch (event.kind) {
    case BatchEvent::Kind::kProgress:
      return monitor_.report(event.progress);
    case BatchEvent::Kind::kBadInput:
      throw InputError("{}", event.error);
    case BatchEvent::Kind::kFailed:
      throw SystemError("{}", event.error);
    case BatchEvent::Kind::kStopped:
      monitor_.stop.ThrowIfRaised();
      [[fallthrough]];
    case BatchEvent::Kind::kWorkerLost:
      phase.unsent.insert(phase.unsent.end(), positions.begin(), positions.end());
      break;
    case BatchEvent::Kind::kAnswered:
      if (event.replies.size() != positions.size()) throw SystemError("a worker sent the wrong number of replies");
      for (size_t at = 0; at < positions.size(); ++at) phase.replies[positions[at]] = std::move(event.replies[at]);
      break;
  }
  phase.awaited.erase(awaited);
}

}  // namespace cleave

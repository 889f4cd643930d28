#include "server/placement.h"

#include <algorithm>
#include <limits>
#include <tuple>

namespace cleave {
namespace {

constexpr WorkerId kNobody = std::numeric_limits<WorkerId>::max();

}  // namespace

void Placement::AddWorker(WorkerId worker, int threads, std::set<std::string> functions) {
  workers_[worker] = {threads, std::move(functions)};
}

void Placement::RemoveWorker(WorkerId worker) {
  workers_.erase(worker);
  for (auto& [id, job] : jobs_) std::ranges::replace(job.holders, worker, kNobody);
}

void Placement::AddJob(const std::string& job, const std::vector<uint64_t>& block_sizes,
                       std::map<size_t, std::string> needs) {
  jobs_[job] = {block_sizes, std::move(needs), std::vector<WorkerId>(block_sizes.size(), kNobody)};
}

std::vector<WorkerId> Placement::RemoveJob(const std::string& id) {
  const Job job = std::move(jobs_.at(id));
  jobs_.erase(id);
  std::set<WorkerId> holders;
  for (size_t block = 0; block < job.holders.size(); ++block) {
    if (job.holders[block] == kNobody) continue;
    holders.insert(job.holders[block]);
    Load& load = workers_.at(job.holders[block]).load;
    load = {load.blocks - 1, load.bytes - job.sizes[block]};
  }
  return {holders.begin(), holders.end()};
}

std::vector<WorkerId> Placement::Assign(const std::string& id, const std::vector<size_t>& phase) {
  if (workers_.empty()) return {};
  Job& job = jobs_.at(id);
  std::map<WorkerId, uint64_t> held;
  std::vector<size_t> homeless;
  for (const size_t block : phase) {
    held[job.holders.at(block)] += job.sizes[block];
    if (job.holders[block] == kNobody) homeless.push_back(block);
  }
  for (const size_t block : homeless) {
    if (job.needs.contains(block) && !AnyWorkerHas(job.needs.at(block))) return {};
  }
  std::ranges::stable_sort(homeless, std::greater(),
                           [&](size_t block) { return std::pair(job.needs.contains(block), job.sizes[block]); });

  for (const size_t block : homeless) {
    const uint64_t size = job.sizes[block];
    const auto need = job.needs.find(block);
    const auto cost = [&](const auto& entry) {
      const auto& [worker_id, worker] = entry;
      const auto per_thread = [&](uint64_t bytes) { return static_cast<double>(bytes + size) / entry.second.threads; };
      // A lone block waits for no other, so all that counts is who else uses its worker.
      const uint64_t competing = phase.size() == 1 ? worker.load.bytes : held[worker_id];
      const bool is_unable = need != job.needs.end() && !worker.functions.contains(need->second);
      return std::tuple(is_unable, per_thread(competing), per_thread(worker.load.bytes));
    };
    auto& [worker_id, worker] = *std::ranges::min_element(workers_, std::less(), cost);
    job.holders[block] = worker_id;
    held[worker_id] += size;
    worker.load = {worker.load.blocks + 1, worker.load.bytes + size};
  }
  std::vector<WorkerId> holders;
  for (const size_t block : phase) holders.push_back(job.holders[block]);
  return holders;
}

bool Placement::AnyWorkerHas(const std::string& function) const {
  return std::ranges::any_of(workers_, [&](const auto& entry) { return entry.second.functions.contains(function); });
}

}  // namespace cleave

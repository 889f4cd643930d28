#include <limits>

#include "cleave/v1/jobs.grpc.pb.h"
#include "core/base/content_hash.h"
#include "core/methods/run_job.h"
#include "proto/channel.h"
#include "proto/convert.h"
#include "server/send_file.h"
#include "server/services.h"

namespace cleave {
namespace {

using grpc::ServerContext;
using namespace std::chrono_literals;
using Upload = ChunkReader<grpc::ServerReader<v1::SubmitRequest>, v1::SubmitRequest>;

// The plan is the one part of a job that the server holds in memory.
constexpr size_t kMaxPlanSize = size_t{1} << 30;
constexpr int64_t kMaxReportsPerMessage = 4096;

class JobService : public v1::Jobs::Service {
 public:
  JobService(const JobStore& store, JobQueue& queue, const WorkerPool& pool)
      : store_(store), queue_(queue), pool_(pool) {}

  grpc::Status Submit(ServerContext*, grpc::ServerReader<v1::SubmitRequest>* stream, v1::JobInfo* response) override {
    return StatusOf([&] {
      v1::SubmitRequest first;
      if (!stream->Read(&first) || !first.has_header()) throw InputError("a job must start with its header");
      JobSpec spec = FromProto(first.header());
      if (first.header().plan_size() > kMaxPlanSize) throw InputError("a job's plan may have at most 1 GiB");
      std::vector<BlockInfo> blocks;
      for (const v1::BlockInfo& block : first.header().blocks()) blocks.push_back(FromProto(block));
      Upload upload(*stream, first);
      spec.plan = upload.Take(first.header().plan_size());
      ValidateJob(spec, blocks.size());

      const std::string id = store_.CreateJob();
      try {
        for (const BlockInfo& block : blocks) StoreBlock(id, block, upload);
      } catch (...) {
        store_.RemoveJob(id);
        throw;
      }
      *response = ToProto(queue_.Add(id, std::move(spec), std::move(blocks)));
    });
  }

  grpc::Status Watch(ServerContext* context, const v1::JobId* job,
                     grpc::ServerWriter<v1::WatchResponse>* stream) override {
    return StatusOf([&] {
      std::optional<JobInfo> told;
      for (int64_t sent = 0; !context->IsCancelled() && !(told && told->HasEnded());) {
        auto [info, reports] = queue_.AwaitNews(job->id(), sent, told ? 100ms : 0ms);
        if (told && reports == sent && info.state == told->state && info.message == told->message) continue;
        const int64_t count = std::min(reports - sent, kMaxReportsPerMessage);
        v1::WatchResponse response;
        for (const Progress& progress : ReadProgress(store_.ProgressPath(job->id()), sent, count)) {
          *response.add_progress() = ToProto(progress);
        }
        *response.mutable_job() = ToProto(info);
        if (!stream->Write(response)) return;
        sent += count;
        if (sent == reports) told = std::move(info);
      }
    });
  }

  grpc::Status GetResult(ServerContext*, const v1::JobId* job, grpc::ServerWriter<v1::Chunk>* stream) override {
    return StatusOf([&] {
      const JobInfo info = queue_.Info(job->id());
      if (info.status.empty()) {
        throw InputError("job {} is {} and has no result", info.id, kJobStateNames.Name(info.state));
      }
      SendFile(store_.ResultPath(info.id), *stream);
    });
  }

  grpc::Status Cancel(ServerContext*, const v1::JobId* job, v1::JobInfo* response) override {
    return StatusOf([&] {
      queue_.Cancel(job->id());
      *response = ToProto(queue_.AwaitNews(job->id(), std::numeric_limits<int64_t>::max(), 5s).info);
    });
  }

  grpc::Status GetJob(ServerContext*, const v1::JobId* job, v1::JobInfo* response) override {
    return StatusOf([&] { *response = ToProto(queue_.Info(job->id())); });
  }

  grpc::Status ListJobs(ServerContext*, const v1::ListJobsRequest*, grpc::ServerWriter<v1::JobInfo>* stream) override {
    return StatusOf([&] {
      for (const JobInfo& info : queue_.List()) {
        if (!stream->Write(ToProto(info))) return;
      }
    });
  }

  grpc::Status ListWorkers(ServerContext*, const v1::ListWorkersRequest*, v1::ListWorkersResponse* response) override {
    return StatusOf([&] {
      for (const WorkerInfo& worker : pool_.List()) *response->add_workers() = ToProto(worker);
    });
  }

 private:
  void StoreBlock(const std::string& job, const BlockInfo& block, Upload& upload) const {
    if (block.shared) return;
    File file = File::Create(store_.BlockPath(job, block.hash));
    ContentHash hash;
    upload.Read(block.size, [&](std::string_view part) {
      hash.Add(part);
      file.Write(part);
    });
    if (hash.Digits() != block.hash) throw InputError("block {} was damaged on its way to the server", block.hash);
  }

  const JobStore& store_;
  JobQueue& queue_;
  const WorkerPool& pool_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeJobService(const JobStore& store, JobQueue& queue, const WorkerPool& pool) {
  return std::make_unique<JobService>(store, queue, pool);
}

}  // namespace cleave

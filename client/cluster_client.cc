#include "client/cluster_client.h"

#include <grpcpp/channel.h>

#include <set>

#include "cleave/v1/jobs.grpc.pb.h"
#include "core/base/content_hash.h"
#include "core/base/file.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "program/stop_watcher.h"
#include "proto/channel.h"
#include "proto/chunks.h"
#include "proto/convert.h"

namespace cleave {
namespace {

constexpr double kConnectSeconds = 3;

v1::JobId IdOf(const std::string& id) {
  v1::JobId message;
  message.set_id(Printable(id));
  return message;
}

// Hashes the blocks in parallel, and writes each distinct one into `shared_directory` if there is one.
std::vector<BlockInfo> PrepareBlocks(const std::vector<BlockData>& blocks,
                                     const std::filesystem::path& shared_directory, const StopSignal& stop) {
  std::vector<BlockInfo> infos(blocks.size());
  std::mutex mutex;
  std::set<std::string> written;
  ParallelFor(std::ssize(blocks), [&](int64_t at) {
    stop.ThrowIfRaised();
    const Bytes& contents = blocks[at].contents;
    infos[at] = {blocks[at].kind, contents.size(), ContentHash::Of(contents), !shared_directory.empty()};
    if (const std::lock_guard lock(mutex); !infos[at].shared || !written.insert(infos[at].hash).second) return;
    File::Create(shared_directory / infos[at].hash).Write(contents);
  });
  return infos;
}

}  // namespace

ClusterClient::ClusterClient(Address server, const StopSignal& stop)
    : server_(std::move(server)), channel_(OpenChannel(server_)) {
  const Stopwatch waited;
  while (!channel_->WaitForConnected(std::chrono::system_clock::now() + std::chrono::milliseconds(100))) {
    stop.ThrowIfRaised();
    if (waited.Seconds() > kConnectSeconds) {
      throw SystemError("cannot reach a server at {}. Is cleave-server running there?", Printable(server_.Text()));
    }
  }
}

JobInfo ClusterClient::Submit(const Job& job, const std::filesystem::path& shared_directory,
                              const StopSignal& stop) const {
  v1::SubmitRequest request;
  *request.mutable_header() = ToProto(job.spec);
  std::vector<Bytes> payloads = {job.spec.plan};
  const std::vector<BlockInfo> blocks = PrepareBlocks(job.blocks, shared_directory, stop);
  for (size_t at = 0; at < blocks.size(); ++at) {
    *request.mutable_header()->add_blocks() = ToProto(blocks[at]);
    if (!blocks[at].shared) payloads.push_back(job.blocks[at].contents);
  }

  grpc::ClientContext context;
  v1::JobInfo response;
  const auto stream = v1::Jobs::Stub(channel_).Submit(&context, &response);
  {
    // Once the last chunk is out the job may exist, and its id is then needed to cancel it.
    const StopWatcher watcher(stop, [&] { context.TryCancel(); });
    WriteChunks(*stream, std::move(request), payloads);
  }
  stream->WritesDone();
  const grpc::Status status = stream->Finish();
  if (!status.ok()) stop.ThrowIfRaised();
  ThrowIfFailed(status, server_);
  return FromProto(response);
}

JobInfo ClusterClient::Watch(const std::string& id, const Watcher& watcher, const StopSignal& stop) const {
  grpc::ClientContext context;
  const StopWatcher stop_watcher(stop, [&] { context.TryCancel(); });
  const auto stream = v1::Jobs::Stub(channel_).Watch(&context, IdOf(id));
  JobInfo job;
  for (v1::WatchResponse response; stream->Read(&response);) {
    job = FromProto(response.job());
    std::vector<Progress> news;
    for (const v1::Progress& progress : response.progress()) news.push_back(FromProto(progress));
    watcher(job, news);
  }
  const grpc::Status status = stream->Finish();
  if (!status.ok()) stop.ThrowIfRaised();
  ThrowIfFailed(status, server_);
  if (!job.HasEnded()) throw SystemError("the server at {} stopped before job {} ended", server_.Text(), id);
  return job;
}

std::string ClusterClient::ResultJson(const std::string& id) const {
  grpc::ClientContext context;
  const auto stream = v1::Jobs::Stub(channel_).GetResult(&context, IdOf(id));
  std::string json;
  for (v1::Chunk chunk; stream->Read(&chunk);) json += chunk.data();
  ThrowIfFailed(stream->Finish(), server_);
  return json;
}

JobInfo ClusterClient::Cancel(const std::string& id) const {
  grpc::ClientContext context;
  v1::JobInfo response;
  ThrowIfFailed(v1::Jobs::Stub(channel_).Cancel(&context, IdOf(id), &response), server_);
  return FromProto(response);
}

JobInfo ClusterClient::Status(const std::string& id) const {
  grpc::ClientContext context;
  v1::JobInfo response;
  ThrowIfFailed(v1::Jobs::Stub(channel_).GetJob(&context, IdOf(id), &response), server_);
  return FromProto(response);
}

std::vector<JobInfo> ClusterClient::Jobs() const {
  grpc::ClientContext context;
  const auto stream = v1::Jobs::Stub(channel_).ListJobs(&context, {});
  std::vector<JobInfo> jobs;
  for (v1::JobInfo job; stream->Read(&job);) jobs.push_back(FromProto(job));
  ThrowIfFailed(stream->Finish(), server_);
  return jobs;
}

std::vector<WorkerInfo> ClusterClient::Workers() const {
  grpc::ClientContext context;
  v1::ListWorkersResponse response;
  ThrowIfFailed(v1::Jobs::Stub(channel_).ListWorkers(&context, {}, &response), server_);
  std::vector<WorkerInfo> workers;
  for (const v1::WorkerInfo& worker : response.workers()) workers.push_back(FromProto(worker));
  return workers;
}

}  // namespace cleave

#include "server/serve.h"

#include <grpcpp/impl/codegen/service_type.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_builder.h>

#include <cmath>
#include <cstdio>

#include "core/base/error.h"
#include "core/base/version.h"
#include "program/log.h"
#include "program/stop_watcher.h"
#include "proto/channel.h"
#include "server/services.h"

namespace cleave {

void Serve(Address address, const std::filesystem::path& data_directory, const StopSignal& stop) {
  const JobStore store(data_directory);
  WorkerPool pool;
  JobQueue queue(store, pool);
  const auto jobs = MakeJobService(store, queue, pool);
  const auto workers = MakeWorkerService(store, queue, pool);

  grpc::ServerBuilder builder;
  ConfigureServer(builder);
  int port = 0;
  builder.AddListeningPort(address.Text(), grpc::InsecureServerCredentials(), &port);
  builder.RegisterService(jobs.get()).RegisterService(workers.get());
  const std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (server == nullptr || port == 0) {
    throw SystemError("cannot listen on {}: the port is in use, or the address is not this machine's", address.Text());
  }
  address.port = port;
  LogInfo("cleave-server {} keeps its data in {}", Version(), std::filesystem::absolute(data_directory).native());
  std::printf("listening on %s\n", address.Text().c_str());
  std::fflush(stdout);

  SleepUnlessCancelled(stop, HUGE_VAL);
  LogInfo("stopping");
  // Workers' streams never end by themselves, so there is nothing to gain by waiting.
  server->Shutdown(std::chrono::system_clock::now());
}

}  // namespace cleave

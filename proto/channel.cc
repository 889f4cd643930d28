#include "proto/channel.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/server_builder.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace cleave {
namespace {

// Only a header that lists very many blocks comes near this; payloads travel in chunks.
constexpr int kMaxMessageSize = 32 << 20;

// Each end pings the other, so a silent peer is dropped within nine seconds. gRPC's own threads answer pings, however
// busy ours are.
constexpr std::pair<const char*, int> kSettingsOfBothEnds[] = {
    {GRPC_ARG_KEEPALIVE_TIME_MS, 3000},
    {GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 6000},
    {GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1},
    // By default pings stop after two without data, which is when they are needed.
    {GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0},
};

}  // namespace

std::shared_ptr<grpc::Channel> OpenChannel(const Address& server) {
  grpc::ChannelArguments arguments;
  for (const auto& [name, value] : kSettingsOfBothEnds) arguments.SetInt(name, value);
  arguments.SetMaxReceiveMessageSize(kMaxMessageSize);
  // A proxy named in http_proxy is meant for the web, not for the cluster.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1);
  // Retries would keep a copy of what was sent.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // A new channel must not inherit the connection state of an old one.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return grpc::CreateCustomChannel("dns:///" + server.Text(), grpc::InsecureChannelCredentials(), arguments);
}

void ConfigureServer(grpc::ServerBuilder& builder) {
  for (const auto& [name, value] : kSettingsOfBothEnds) builder.AddChannelArgument(name, value);
  builder.SetMaxReceiveMessageSize(kMaxMessageSize);
  // By default a server hangs up on a peer that pings more often than every five minutes.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
  // By default a second server may share the port, and would take half of the connections.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
}

grpc::Status StatusOf(const std::function<void()>& handler) {
  try {
    handler();
    return grpc::Status::OK;
  } catch (const NotFoundError& error) {
    return {grpc::StatusCode::NOT_FOUND, error.what()};
  } catch (const InputError& error) {
    return {grpc::StatusCode::INVALID_ARGUMENT, error.what()};
  } catch (const std::exception&) {
    return {grpc::StatusCode::INTERNAL, CurrentErrorMessage()};
  }
}

void ThrowIfFailed(const grpc::Status& status, const Address& server) {
  const std::string message = Printable(status.error_message());
  switch (status.error_code()) {
    case grpc::StatusCode::OK:
      return;
    case grpc::StatusCode::NOT_FOUND:
    case grpc::StatusCode::INVALID_ARGUMENT:
      throw InputError("{}", message);
    case grpc::StatusCode::INTERNAL:
      throw SystemError("the server at {} failed: {}", server.Text(), message);
    default:
      throw SystemError("lost the server at {}: {}", server.Text(), message);
  }
}

}  // namespace cleave

// The gRPC settings of both ends, side by side because they must agree, and the mapping between errors and statuses.
#pragma once

#include <grpcpp/support/status.h>

#include <functional>
#include <memory>

#include "proto/address.h"

namespace grpc {
class Channel;
class ServerBuilder;
}  // namespace grpc

namespace cleave {

std::shared_ptr<grpc::Channel> OpenChannel(const Address& server);
void ConfigureServer(grpc::ServerBuilder& builder);

// Runs an RPC's handler, and turns what it throws into a status.
grpc::Status StatusOf(const std::function<void()>& handler);

// Throws InputError if the server blamed the request, and SystemError for any other failure.
void ThrowIfFailed(const grpc::Status& status, const Address& server);

}  // namespace cleave

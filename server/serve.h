#pragma once

#include <filesystem>

#include "core/base/stop.h"
#include "proto/address.h"

namespace cleave {

// Serves until `stop` is cancelled. Prints "listening on HOST:PORT" to standard output once it is ready.
void Serve(Address address, const std::filesystem::path& data_directory, const StopSignal& stop);

}  // namespace cleave

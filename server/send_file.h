#pragma once

#include <filesystem>

#include "cleave/v1/common.pb.h"
#include "core/base/file.h"
#include "proto/chunks.h"

namespace cleave {

// Streams a file one chunk at a time, so that the server never holds more of it.
void SendFile(const std::filesystem::path& path, auto& stream) {
  const File file = File::Open(path);
  const size_t size = file.Size();
  v1::Chunk chunk;
  for (size_t offset = 0; offset < size; offset += kChunkSize) {
    std::string& data = *chunk.mutable_data();
    data.resize(std::min(kChunkSize, size - offset));
    data.resize(file.ReadAt(offset, data));
    if (!stream.Write(chunk)) return;
  }
}

}  // namespace cleave

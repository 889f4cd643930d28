#pragma once

#include <cstddef>
#include <memory>

#include "core/base/array.h"

namespace cleave {

// Memory for bulk data, mapped straight from the kernel in huge pages. Unlike a vector it grows without copying or
// briefly holding two copies, and pages cost nothing until they are written.
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer();

  // Makes room for at least `bytes`, keeping the contents. New bytes are zero. data() may change.
  void Reserve(size_t bytes);
  std::byte* data() const { return data_; }
  size_t capacity() const { return capacity_; }

  // Hands over the first `bytes` and leaves the buffer empty.
  Array<std::byte> Release(size_t bytes);

 private:
  std::byte* data_ = nullptr;
  size_t capacity_ = 0;
};

}  // namespace cleave

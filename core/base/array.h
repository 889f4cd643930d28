#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace cleave {

// An immutable run of values that keeps its storage alive, whether that is a vector, a received message or a mapped
// file. Copies and slices share the storage, so data goes from a reader to its blocks without being copied.
template <class T>
class Array {
 public:
  Array() = default;
  Array(std::shared_ptr<const void> owner, std::span<const T> values) : owner_(std::move(owner)), values_(values) {}
  explicit Array(std::vector<T> values) {
    auto owner = std::make_shared<const std::vector<T>>(std::move(values));
    values_ = *owner;
    owner_ = std::move(owner);
  }

  const T* data() const { return values_.data(); }
  size_t size() const { return values_.size(); }
  bool empty() const { return values_.empty(); }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size(); }
  const T& operator[](size_t index) const { return values_[index]; }

  Array Slice(size_t first, size_t count) const { return {owner_, values_.subspan(first, count)}; }

  // The same storage seen as another type, for which it must be aligned.
  template <class U>
  Array<U> As() const {
    return {owner_, {reinterpret_cast<const U*>(data()), values_.size_bytes() / sizeof(U)}};
  }

 private:
  std::shared_ptr<const void> owner_;
  std::span<const T> values_;
};

}  // namespace cleave

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cleave {

// Distinct names, numbered from 0 in order of arrival. A hash table with linear probing, at most half full.
class NameTable {
 public:
  static constexpr int32_t kAbsent = -1;

  int32_t size() const { return static_cast<int32_t>(names_.size()); }
  const std::string& operator[](int32_t index) const { return names_[index]; }

  int32_t Find(std::string_view name) const { return slots_[Probe(name, Hash(name))].index; }
  // The number of `name`, which is the former size() if it is new. An empty name is always new, and is never found.
  int32_t Add(std::string_view name);

  // The names in order. An empty one becomes `prefix` and its position from 1, with underscores added until it is new.
  std::vector<std::string> Release(std::string_view prefix) &&;

 private:
  struct Slot {
    uint32_t hash = 0;
    int32_t index = kAbsent;
  };

  static uint32_t Hash(std::string_view name) { return static_cast<uint32_t>(std::hash<std::string_view>()(name)); }

  // The slot that holds `name`, or the empty one where it belongs.
  size_t Probe(std::string_view name, uint32_t hash) const {
    for (size_t at = hash;; ++at) {
      at &= slots_.size() - 1;
      const Slot slot = slots_[at];
      if (slot.index == kAbsent || (slot.hash == hash && names_[slot.index] == name)) return at;
    }
  }
  void Grow();

  std::vector<std::string> names_;
  // The size is a power of two.
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace cleave

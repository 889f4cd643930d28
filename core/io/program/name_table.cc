#include "core/io/program/name_table.h"

#include <limits>

#include "core/base/error.h"

namespace cleave {

int32_t NameTable::Add(std::string_view name) {
  if (size() == std::numeric_limits<int32_t>::max()) throw InputError("a model has more than 2^31 names");
  if (!name.empty()) {
    if (2 * names_.size() >= slots_.size()) Grow();
    const uint32_t hash = Hash(name);
    Slot& slot = slots_[Probe(name, hash)];
    if (slot.index != kAbsent) return slot.index;
    slot = {hash, size()};
  }
  names_.emplace_back(name);
  return size() - 1;
}

void NameTable::Grow() {
  for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
    if (slot.index != kAbsent) slots_[Probe(names_[slot.index], slot.hash)] = slot;
  }
}

std::vector<std::string> NameTable::Release(std::string_view prefix) && {
  for (int32_t index = 0; index < size(); ++index) {
    if (!names_[index].empty()) continue;
    std::string name = fmt::format("{}{}", prefix, index + 1);
    while (Find(name) != kAbsent) name += '_';
    names_[index] = std::move(name);
  }
  slots_ = std::vector<Slot>(1);
  return std::move(names_);
}

}  // namespace cleave

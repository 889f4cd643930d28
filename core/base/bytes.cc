#include "core/base/bytes.h"

#include <algorithm>

namespace cleave {

Bytes::Bytes(std::string text) {
  // A short string lives inside its object, where it need not be aligned for the numbers that it may hold.
  text.reserve(sizeof(std::string));
  const auto owner = std::make_shared<const std::string>(std::move(text));
  Append({owner, std::as_bytes(std::span(*owner))});
}

void Bytes::Append(Array<std::byte> piece) {
  if (piece.empty()) return;
  size_ += piece.size();
  pieces_.push_back(std::move(piece));
}

Bytes Bytes::Slice(size_t first, size_t count) const {
  Bytes slice;
  for (const Array<std::byte>& piece : pieces_) {
    if (slice.size() == count) break;
    if (first < piece.size()) slice.Append(piece.Slice(first, std::min(piece.size() - first, count - slice.size())));
    first -= std::min(first, piece.size());
  }
  return slice;
}

Array<std::byte> Bytes::Contiguous(size_t first, size_t count) const {
  const Bytes slice = Slice(first, count);
  if (slice.pieces_.size() == 1) return slice.pieces_[0];
  std::vector<std::byte> joined;
  joined.reserve(count);
  for (const Array<std::byte>& piece : slice.pieces_) joined.insert(joined.end(), piece.begin(), piece.end());
  return Array<std::byte>(std::move(joined));
}

}  // namespace cleave

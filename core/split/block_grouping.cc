#include "core/split/block_grouping.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace cleave {
namespace {

// The distinct links next to each part.
class PartLinks {
 public:
  PartLinks(const BlockGraph& graph, const VertexLabels& parts, size_t count) : starts_(count + 1) {
    const auto for_each_contact = [&](auto visit) {
      std::vector<int32_t> last_link(count, kLink);
      for (int32_t link = 0; link < graph.Size(); ++link) {
        if (parts[link] != kLink) continue;
        for (const int32_t neighbour : graph.Neighbours(link)) {
          const int32_t part = parts[neighbour];
          if (part != kLink && std::exchange(last_link[part], link) != link) visit(part, link);
        }
      }
    };
    for_each_contact([&](int32_t part, int32_t) { ++starts_[part]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    links_.resize(starts_.back());
    for_each_contact([&](int32_t part, int32_t link) { links_[--starts_[part]] = link; });
  }

  std::span<const int32_t> operator[](int32_t part) const {
    return {links_.data() + starts_[part], links_.data() + starts_[part + 1]};
  }

 private:
  std::vector<int64_t> starts_;
  std::vector<int32_t> links_;
};

// The block of each part.
std::vector<int32_t> Pack(const BlockGraph& graph, const VertexLabels& parts, const std::vector<int64_t>& weights,
                          int32_t blocks) {
  const PartLinks links(graph, parts, weights.size());
  std::vector<int32_t> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int32_t part) { return weights[part]; });

  const int64_t capacity = std::reduce(weights.begin(), weights.end()) / blocks + 1;
  std::vector<int64_t> loads(blocks);
  std::set<std::pair<int64_t, int32_t>> by_load;
  for (int32_t block = 0; block < blocks; ++block) by_load.emplace(0, block);
  // Each link votes for the block that last took a part next to it.
  std::vector<int32_t> homes(graph.Size(), kLink);
  std::vector<int32_t> votes(blocks);
  std::vector<int32_t> part_blocks(weights.size());
  for (const int32_t part : order) {
    int32_t chosen = by_load.begin()->second;
    for (const int32_t link : links[part]) {
      const int32_t home = homes[link];
      if (home != kLink && loads[home] + weights[part] <= capacity && ++votes[home] > votes[chosen]) chosen = home;
    }
    for (const int32_t link : links[part]) {
      if (homes[link] != kLink) votes[homes[link]] = 0;
      homes[link] = chosen;
    }
    auto entry = by_load.extract({loads[chosen], chosen});
    entry.value().first = loads[chosen] += weights[part];
    by_load.insert(std::move(entry));
    part_blocks[part] = chosen;
  }
  return part_blocks;
}

void ReturnNeedlessLinks(const BlockGraph& graph, VertexLabels& labels) {
  for (int32_t link = 0; link < graph.Size(); ++link) {
    if (labels[link] != kLink) continue;
    int32_t block = kLink;
    const bool is_needless = std::ranges::all_of(graph.Neighbours(link), [&](int32_t neighbour) {
      if (block == kLink) block = labels[neighbour];
      return labels[neighbour] == kLink || labels[neighbour] == block;
    });
    if (is_needless) labels[link] = block;
  }
}

int32_t CountParts(const VertexLabels& parts, size_t count) {
  std::vector<int32_t> sizes(count);
  int32_t larger = 0;
  for (const int32_t part : parts) larger += part != kLink && ++sizes[part] == 2;
  return larger > 1 ? larger : static_cast<int32_t>(count);
}

int32_t CountLinks(const BlockGraph& graph, const VertexLabels& labels) {
  const auto in_block = [&](int32_t vertex) { return labels[vertex] != kLink; };
  int32_t links = 0;
  for (int32_t vertex = 0; vertex < graph.Size(); ++vertex) {
    links += !in_block(vertex) && std::ranges::any_of(graph.Neighbours(vertex), in_block);
  }
  return links;
}

}  // namespace

Grouping GroupParts(const BlockGraph& graph, VertexLabels parts, int32_t wanted) {
  LinkStrandedRows(graph, parts);
  std::vector<int64_t> weights = Renumber(graph, parts);
  if (weights.empty()) return {std::move(parts)};
  const int32_t count = CountParts(parts, weights.size());
  const std::vector<int32_t> part_blocks = Pack(graph, parts, weights, std::min(wanted, count));

  Grouping grouping{.labels = std::move(parts), .parts = count, .part_weights = std::move(weights)};
  for (int32_t& label : grouping.labels) {
    if (label != kLink) label = part_blocks[label];
  }
  ReturnNeedlessLinks(graph, grouping.labels);
  const std::vector<int64_t> loads = Renumber(graph, grouping.labels);
  grouping.blocks = static_cast<int32_t>(loads.size());
  grouping.links = CountLinks(graph, grouping.labels);
  grouping.parallelism =
      static_cast<double>(std::reduce(loads.begin(), loads.end())) / static_cast<double>(std::ranges::max(loads));
  return grouping;
}

}  // namespace cleave

#include "core/split/block_detection.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/base/text.h"
#include "core/split/block_completion.h"
#include "core/split/block_grouping.h"
#include "core/split/partition_dissection.h"
#include "core/split/partition_sweep.h"

namespace cleave {
namespace {

// The coordinator factors a dense matrix on the links in every iteration. Links may also be at most a share of all rows
// and columns.
constexpr int32_t kMostLinks = 3000;
constexpr int32_t kVerticesPerLink = 6;
// With less, one block is most of the program.
constexpr double kLeastParallelism = 1.4;

// What it takes to split a program unasked.
constexpr int64_t kLargeNonzeros = 50'000;
constexpr int32_t kFewLinks = 400;
constexpr int32_t kManyParts = 8;
constexpr int64_t kBlockNonzeros = 40'000;
constexpr int64_t kFewestBlocks = 4;
constexpr int64_t kMostBlocks = 64;

constexpr LinkKind kLinkKinds[] = {LinkKind::kColumns, LinkKind::kRows, LinkKind::kBoth};

int32_t MostLinks(const BlockGraph& graph) {
  const int32_t in_tiny_program = std::min(graph.Size() / 3, 8);
  return std::clamp(graph.Size() / kVerticesPerLink, in_tiny_program, kMostLinks);
}

// A part may exceed an equal share by a little, or as many scenarios as blocks would not fit.
int64_t PartLimit(const BlockGraph& graph, int32_t blocks) { return graph.TotalWeight() * 5 / 4 / blocks; }

// The sweep cuts even a chain, wherever a part happens to reach the limit. The parts are the program's own if all stay
// short of it, or most stay far short. If their links are few as well, a search for better ones would cost more than it
// could save.
bool IsClearCut(const BlockGraph& graph, const Grouping& grouping, int64_t part_limit) {
  if (grouping.blocks < 2 || grouping.links > graph.Size() / 100) return false;
  int64_t light_minus_heavy = 0;
  for (const int64_t weight : grouping.part_weights) light_minus_heavy += weight <= part_limit / 3 ? weight : -weight;
  return light_minus_heavy > 0 || std::ranges::max(grouping.part_weights) <= part_limit * 9 / 10;
}

// Keeps the best of the splits that it is offered.
class Contest {
 public:
  Contest(const BlockGraph& graph, int32_t wanted) : graph_(graph), wanted_(wanted) {}

  void Offer(VertexLabels parts) {
    Grouping grouping = GroupParts(graph_, std::move(parts), wanted_);
    if (grouping.parallelism < kLeastParallelism) return;
    if (grouping.links > MostLinks(graph_)) {
      if (!nearest_miss_ || grouping.links < nearest_miss_->links) nearest_miss_ = std::move(grouping);
    } else if (!best_ || Price(grouping) < Price(*best_)) {
      best_ = std::move(grouping);
    }
  }

  const std::optional<Grouping>& best() const { return best_; }
  // Of the splits with too many links, the one with fewest.
  const std::optional<Grouping>& nearest_miss() const { return nearest_miss_; }

 private:
  // Links per block gained. A staircase needs links in proportion to its cuts, so the exponent of 5/4 favours the
  // number of blocks wanted; and the allowance keeps a few links from outweighing balance.
  double Price(const Grouping& grouping) const {
    const double allowance = 1 + MostLinks(graph_) / 100.0;
    const double gain = grouping.parallelism - 1;
    return (grouping.links + allowance) / (gain * std::sqrt(std::sqrt(gain)));
  }

  const BlockGraph& graph_;
  int32_t wanted_;
  std::optional<Grouping> best_;
  std::optional<Grouping> nearest_miss_;
};

BlockStructure ToStructure(const BlockGraph& graph, const VertexLabels& labels, int32_t blocks) {
  const auto first_row = labels.begin() + graph.columns();
  return {blocks, {labels.begin(), first_row}, {first_row, labels.end()}};
}

std::string DescribeLinks(const BlockStructure& structure) {
  const int64_t columns = std::ranges::count(structure.column_blocks, kLink);
  const int64_t rows = std::ranges::count(structure.row_blocks, kLink);
  if (columns + rows == 0) return "with no linking rows or columns";
  return fmt::format("joined by {}{}{}", columns > 0 ? Counted(columns, "linking column") : "",
                     columns > 0 && rows > 0 ? " and " : "", rows > 0 ? Counted(rows, "linking row") : "");
}

Detection Accept(const BlockGraph& graph, const Grouping& grouping) {
  BlockStructure structure = ToStructure(graph, grouping.labels, grouping.blocks);
  std::string finding = fmt::format("Split into {}, from {} {}.", Counted(grouping.blocks, "block"),
                                    Counted(grouping.parts, "independent part"), DescribeLinks(structure));
  return {std::move(structure), std::move(finding)};
}

Detection DetectUnasked(const QuadraticProgram& program, const StopSignal& stop) {
  const int64_t nonzeros = int64_t{program.matrix.Size()} + program.hessian.Size() / 2;
  if (nonzeros < kLargeNonzeros) return {};
  const auto blocks = static_cast<int32_t>(
      std::bit_floor(static_cast<uint64_t>(std::clamp(nonzeros / kBlockNonzeros, kFewestBlocks, kMostBlocks))));
  const BlockGraph graph(program);
  std::vector<int64_t> part_limits = {PartLimit(graph, kManyParts)};
  // The parts may be too few to fill that many blocks.
  if (blocks > kManyParts) part_limits.insert(part_limits.begin(), PartLimit(graph, blocks));
  for (const int64_t part_limit : part_limits) {
    for (const LinkKind kind : kLinkKinds) {
      stop.ThrowIfRaised();
      std::optional<VertexLabels> parts = SweepParts(graph, kind, part_limit, kFewLinks);
      if (!parts) continue;
      const Grouping grouping = GroupParts(graph, std::move(*parts), blocks);
      if (IsClearCut(graph, grouping, part_limit)) return Accept(graph, grouping);
    }
  }
  return {};
}

Detection DetectAsked(const QuadraticProgram& program, int32_t wanted, const StopSignal& stop) {
  const BlockGraph graph(program);
  const int32_t most_links = MostLinks(graph);
  const int64_t part_limit = PartLimit(graph, wanted);
  Contest contest(graph, wanted);
  for (const LinkKind kind : kLinkKinds) {
    stop.ThrowIfRaised();
    // Grouping takes back some links.
    std::optional<VertexLabels> parts = SweepParts(graph, kind, part_limit, 2 * most_links);
    if (parts) contest.Offer(std::move(*parts));
    if (contest.best() && IsClearCut(graph, *contest.best(), part_limit)) return Accept(graph, *contest.best());
  }
  Dissection dissection(graph);
  do {
    contest.Offer(dissection.parts());
  } while (dissection.links() <= most_links && dissection.CutHeaviest(part_limit, stop));
  if (contest.best()) return Accept(graph, *contest.best());

  const std::string size =
      fmt::format("{} and {}", Counted(program.Rows(), "row"), Counted(program.Columns(), "column"));
  if (const std::optional<Grouping>& miss = contest.nearest_miss()) {
    return {std::nullopt, fmt::format("Solved as one block: the best split found, into {}, has {} among {}, and more "
                                      "than {} would cost more than the split saves.",
                                      Counted(miss->blocks, "block"), Counted(miss->links, "link"), size,
                                      Counted(most_links, "link"))};
  }
  return {std::nullopt, fmt::format("Solved as one block: no split of the {} into parts of similar size was found "
                                    "with at most {}.",
                                    size, Counted(most_links, "link"))};
}

}  // namespace

Detection DetectBlocks(const QuadraticProgram& program, std::optional<int> wanted, const StopSignal& stop) {
  if (!wanted) return DetectUnasked(program, stop);
  if (*wanted <= 1) return {std::nullopt, "Solved as one block, as asked."};
  return DetectAsked(program, *wanted, stop);
}

Detection BlocksFromRows(const QuadraticProgram& program, const std::vector<int32_t>& row_blocks) {
  const BlockGraph graph(program);
  VertexLabels labels = CompleteBlocks(graph, row_blocks);
  const auto blocks = static_cast<int32_t>(Renumber(graph, labels).size());
  if (blocks < 2) {
    return {std::nullopt,
            fmt::format("Solved as one block: after presolve, the decomposition has {} with columns of its own.",
                        blocks == 0 ? "no block" : "only one block")};
  }
  BlockStructure structure = ToStructure(graph, labels, blocks);
  std::string finding =
      fmt::format("Split into the decomposition's {}, {}.", Counted(blocks, "block"), DescribeLinks(structure));
  return {std::move(structure), std::move(finding)};
}

}  // namespace cleave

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
constexpr int32_t kManyParts = 16;
constexpr int64_t kBlockNonzeros = 40'000;
constexpr int64_t kFewestBlocks = 4;
constexpr int64_t kMostBlocks = 64;

constexpr LinkKind kLinkKinds[] = {LinkKind::kColumns, LinkKind::kRows, LinkKind::kBoth};

// Keeps the best of the splits that it is offered.
class Contest {
 public:
  Contest(const BlockGraph& graph, int32_t wanted, int32_t most_links)
      : graph_(graph), wanted_(wanted), most_links_(most_links) {}

  void Offer(VertexLabels parts, int32_t fewest_parts = 2) {
    Grouping grouping = GroupParts(graph_, std::move(parts), wanted_);
    if (grouping.parallelism < kLeastParallelism || grouping.parts < fewest_parts) return;
    if (grouping.links > most_links_) {
      if (!nearest_miss_ || grouping.links < nearest_miss_->links) nearest_miss_ = std::move(grouping);
    } else if (!best_ || Price(grouping) < Price(*best_)) {
      best_ = std::move(grouping);
    }
  }

  const std::optional<Grouping>& best() const { return best_; }
  // Of the splits with too many links, the one with fewest.
  const std::optional<Grouping>& nearest_miss() const { return nearest_miss_; }

 private:
  // Links per block gained. A staircase needs links in proportion to its cuts, so the exponent favours the number of
  // blocks wanted; and the allowance keeps a few links from outweighing balance.
  double Price(const Grouping& grouping) const {
    const double allowance = 1 + most_links_ / 100.0;
    const double gain = grouping.parallelism - 1;
    return (grouping.links + allowance) / (gain * std::sqrt(std::sqrt(gain)));
  }

  const BlockGraph& graph_;
  int32_t wanted_;
  int32_t most_links_;
  std::optional<Grouping> best_;
  std::optional<Grouping> nearest_miss_;
};

// A part may exceed an equal share by a little, or as many scenarios as blocks would not fit.
int64_t HeaviestPart(const BlockGraph& graph, int32_t blocks) { return graph.TotalWeight() * 5 / 4 / blocks; }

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
  const int32_t most_links = std::min(kFewLinks, graph.Size() / (10 * kVerticesPerLink));
  Contest contest(graph, blocks, most_links);
  // The sweep cuts even a chain, into parts as heavy as it may. There are too few of those to pass for many.
  const int64_t heaviest_part = HeaviestPart(graph, kManyParts);
  for (const LinkKind kind : kLinkKinds) {
    stop.ThrowIfRaised();
    if (auto parts = SweepParts(graph, SweepOrder(graph, kind), heaviest_part, most_links))
      contest.Offer(std::move(*parts), kManyParts);
  }
  return contest.best() ? Accept(graph, *contest.best()) : Detection{};
}

// Whether a split is so good that a search for a better one would cost more than it could save.
bool IsClearCut(const BlockGraph& graph, const Grouping& grouping, int32_t wanted) {
  return grouping.links <= graph.Size() / 200 && grouping.parallelism >= 0.6 * std::min(wanted, grouping.parts);
}

Detection DetectAsked(const QuadraticProgram& program, int32_t wanted, const StopSignal& stop) {
  const BlockGraph graph(program);
  const int32_t most_links = std::min(kMostLinks, graph.Size() / kVerticesPerLink);
  // Grouping takes back some links.
  const int32_t most_cut = 2 * most_links;
  const int64_t heaviest_part = HeaviestPart(graph, wanted);
  Contest contest(graph, wanted, most_links);
  for (const LinkKind kind : kLinkKinds) {
    stop.ThrowIfRaised();
    if (auto parts = SweepParts(graph, SweepOrder(graph, kind), heaviest_part, most_cut))
      contest.Offer(std::move(*parts));
  }
  if (!contest.best() || !IsClearCut(graph, *contest.best(), wanted)) {
    Dissection dissection(graph);
    do {
      contest.Offer(dissection.parts());
    } while (dissection.links() <= most_links && dissection.CutHeaviest(heaviest_part, stop));
  }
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

#include "core/linalg/ldl/ordering.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/linalg/ldl/library_orders.h"

namespace cleave::ldl {
namespace {

// Times are rough predictions in nanoseconds. This one is of a run of 25 factorisations with 6 solves each.
double RunTime(const EliminationTree& tree) { return 25 * (0.04 * tree.operations + 15 * tree.entries); }

// The shares of a run that a second minimum-degree order and a dissection can be hoped to save.
constexpr double kMinimumDegreeSaving = 0.08;
constexpr double kDissectionSaving = 0.3;
// How many times faster a mixed order must be to be taken where columns first were asked for.
constexpr double kWorthInstability = 2;
// Columns go first on request only while their cliques are within this multiple of the graph.
constexpr double kMostStagedGrowth = 30;
// Beyond these sizes of L, the respective order is slow to find and will not make the factor affordable.
constexpr double kMostEntriesForMinimumDegree = 2e8;
constexpr double kMostEntriesForDissection = 2e10;
// The eliminated columns' cliques are formed only if they have at most this many edges.
constexpr double kMostAddedEdges = 2e8;

// Whenever minimum degree eliminates a vertex it rescans the lists of its neighbours, at this much per entry.
constexpr double kRescanTime = 3;
constexpr double kMostRescans = 1e9;

double MinimumDegreeTime(double vertices, double edges) { return 300 * vertices + 60 * edges; }

double DissectionTime(double vertices, double edges) { return 5000 * vertices + 400 * edges; }

// A vertex with more neighbours than this is left to the end. It is AMD's own limit, lowered if many vertices of
// outlying degree just under it would make the rescans too long.
int32_t DenseDegree(const Graph& graph) {
  auto limit = static_cast<int32_t>(std::max(16.0, 10 * std::sqrt(graph.Size())));
  const double outlying = 10.0 * graph.starts.back() / std::max(graph.Size(), 1);
  for (; limit > 2 * outlying; limit /= 2) {
    double rescans = 0;
    for (int32_t vertex = 0; vertex < graph.Size(); ++vertex) {
      const double degree = graph.Degree(vertex);
      if (degree <= limit) rescans += degree * degree;
    }
    if (rescans < kMostRescans) break;
  }
  return limit;
}

// The eliminated vertices in three groups, to be taken in turn.
struct Stages {
  Indices first;
  Indices middle;
  Indices dense;
  // A bound on the edges that eliminating the first group adds.
  double added_edges = 0;
  // The entries that minimum degree would rescan to eliminate the first group itself.
  double rescans = 0;

  Indices Order(std::span<const int32_t> middle_order) const {
    Indices order = first;
    for (const int32_t k : middle_order) order.push_back(middle[k]);
    order.insert(order.end(), dense.begin(), dense.end());
    return order;
  }
};

Stages SparseColumnsFirst(const Graph& graph, int32_t positive, int32_t eliminated, int32_t dense_degree) {
  // A column is sparse unless it is far longer than the mean, or its clique alone would outweigh the graph.
  const double mean = static_cast<double>(graph.starts[positive]) / std::max(positive, 1);
  const double longest = std::min(std::max(40.0, 10 * mean), std::sqrt(graph.starts.back()));
  Stages stages;
  for (int32_t vertex = 0; vertex < eliminated; ++vertex) {
    const double degree = graph.Degree(vertex);
    if (vertex < positive && degree <= longest &&
        std::ranges::all_of(graph.Of(vertex), [&](int32_t neighbour) { return neighbour >= positive; })) {
      stages.first.push_back(vertex);
      stages.added_edges += degree * (degree - 1);
      for (const int32_t row : graph.Of(vertex)) {
        stages.rescans += graph.Degree(row) > dense_degree ? 0 : graph.Degree(row);
      }
    } else {
      (degree > dense_degree ? stages.dense : stages.middle).push_back(vertex);
    }
  }
  return stages;
}

}  // namespace

EliminationTree ChooseOrder(const SparseMatrix& upper, int32_t positive, int32_t eliminated, Ordering ordering,
                            const StopSignal& stop) {
  stop.ThrowIfRaised();
  const Graph graph = Graph::FromUpper(upper);
  const int32_t dense_degree = DenseDegree(graph);
  const Stages stages = SparseColumnsFirst(graph, positive, eliminated, dense_degree);
  const double edges = graph.starts.back();
  const auto middle_size = static_cast<double>(stages.middle.size());
  const double reduction_time = 5 * stages.added_edges + 10 * edges;
  const bool reducible = stages.added_edges <= kMostAddedEdges;

  std::optional<Graph> reduced;
  const auto middle = [&]() -> Graph& {
    return reduced ? *reduced : reduced.emplace(graph.Reduced(stages.middle, stages.first));
  };
  const auto whole = [&] { return MinimumDegree(graph, eliminated, dense_degree, stop); };
  const auto staged = [&] {
    return stages.Order(MinimumDegree(middle(), middle().Size(), DenseDegree(middle()), stop));
  };
  // The two have much the same fill as a rule, but long rows make the whole graph several times slower to order.
  const bool wants_stages =
      ordering == Ordering::kColumnsFirst && !stages.first.empty() && stages.added_edges <= kMostStagedGrowth * edges;
  const bool staged_first =
      reducible && (wants_stages || (stages.rescans > 10 * edges && stages.rescans > stages.added_edges));
  EliminationTree best = EliminationTree::Of(graph, staged_first ? staged() : whole());

  const auto pays = [&](double time, double saving) {
    stop.ThrowIfRaised();
    return time < saving * RunTime(best);
  };
  const auto consider = [&](Indices order, double handicap) {
    EliminationTree tree = EliminationTree::Of(graph, std::move(order));
    if (handicap * RunTime(tree) < RunTime(best)) best = std::move(tree);
  };
  if (!reducible || best.entries > kMostEntriesForDissection) return best;
  if (pays(reduction_time + DissectionTime(middle_size, 0), kDissectionSaving) && !middle().neighbours.empty() &&
      pays(DissectionTime(middle_size, middle().starts.back()), kDissectionSaving)) {
    consider(stages.Order(NestedDissection(middle(), stop)), 1);
  }
  const double other_time =
      MinimumDegreeTime(graph.Size(), edges) + (staged_first ? kRescanTime * stages.rescans : reduction_time);
  if (!stages.first.empty() && best.entries <= kMostEntriesForMinimumDegree && pays(other_time, kMinimumDegreeSaving)) {
    consider(staged_first ? whole() : staged(),
             staged_first && ordering == Ordering::kColumnsFirst ? kWorthInstability : 1);
  }
  return best;
}

}  // namespace cleave::ldl

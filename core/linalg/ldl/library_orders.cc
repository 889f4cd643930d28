#include "core/linalg/ldl/library_orders.h"

#include <amd.h>
#include <metis.h>

#include <array>
#include <chrono>
#include <cmath>
#include <future>
#include <new>
#include <thread>
#include <utility>

#include "core/linalg/metis_guard.h"

namespace cleave::ldl {
namespace {

Indices Interruptibly(const Graph& graph, const StopSignal& stop, auto find_order) {
  stop.ThrowIfRaised();
  constexpr size_t kLargestQuickGraph = 200'000;
  if (graph.neighbours.size() <= kLargestQuickGraph) return find_order();
  std::packaged_task<Indices()> task(std::move(find_order));
  std::future<Indices> order = task.get_future();
  std::thread(std::move(task)).detach();
  while (order.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) stop.ThrowIfRaised();
  return order.get();
}

}  // namespace

// Calls AMD's core, since its wrapper would only build the same graph again.
Indices MinimumDegree(const Graph& graph, int32_t size, int32_t dense_degree, const StopSignal& stop) {
  if (size == 0) return {};
  Indices lists(graph.neighbours.size() + graph.neighbours.size() / 5 + size);
  // Eight arrays with an entry per vertex. The first two say where its list starts and how long it is.
  Indices work(size_t{8} * size);
  int32_t used = 0;
  for (int32_t vertex = 0; vertex < size; ++vertex) {
    work[vertex] = used;
    for (const int32_t neighbour : graph.Of(vertex)) {
      if (neighbour < size) lists[used++] = neighbour;
    }
    work[size + vertex] = used - work[vertex];
  }
  return Interruptibly(graph, stop, [=, lists = std::move(lists), work = std::move(work)]() mutable {
    std::array<double, AMD_CONTROL> control{};
    amd_defaults(control.data());
    control[AMD_DENSE] = dense_degree / std::sqrt(size);
    const auto array = [&](size_t number) { return work.data() + number * size; };
    Indices order(size);
    amd_2(size, array(0), lists.data(), array(1), static_cast<int32_t>(lists.size()), used, array(2), array(3),
          order.data(), array(4), array(5), array(6), array(7), control.data(), nullptr);
    return order;
  });
}

Indices NestedDissection(const Graph& graph, const StopSignal& stop) {
  return Interruptibly(graph, stop, [copy = graph]() mutable {
    idx_t size = copy.Size();
    Indices order(size);
    Indices places(size);
    const MetisGuard guard;
    const int status =
        METIS_NodeND(&size, copy.starts.data(), copy.neighbours.data(), nullptr, nullptr, order.data(), places.data());
    // With a well-formed graph, only memory can fail it.
    if (status != METIS_OK) throw std::bad_alloc();
    return order;
  });
}

}  // namespace cleave::ldl

// Fill-reducing orders from AMD and METIS.
//
// Neither library can be interrupted, and a large graph may keep one busy for many seconds. Such a call therefore runs
// on a thread that owns its data. If `stop` is raised the caller throws Stopped, and that thread finishes unheeded.
#pragma once

#include <cstdint>

#include "core/base/stop.h"
#include "core/linalg/ldl/graph.h"

namespace cleave::ldl {

// Orders the graph's first `size` vertices. Those with more than `dense_degree` neighbours among them come last.
Indices MinimumDegree(const Graph& graph, int32_t size, int32_t dense_degree, const StopSignal& stop);

// The graph must have an edge.
Indices NestedDissection(const Graph& graph, const StopSignal& stop);

}  // namespace cleave::ldl

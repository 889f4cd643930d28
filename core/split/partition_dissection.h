// Finds links that are no denser than the rest, as in a staircase or a plan with few scenarios, by nested dissection.
#pragma once

#include "core/base/stop.h"
#include "core/split/block_graph.h"

namespace cleave {

// Starts from the graph's connected parts, and cuts them with METIS's vertex separators. A cut often leaves more than
// two parts: the first stage that parts two scenarios parts them all.
class Dissection {
 public:
  explicit Dissection(const BlockGraph& graph);

  const VertexLabels& parts() const { return parts_; }
  int32_t links() const { return links_; }

  // Cuts the heaviest parts, which are those near the greatest weight. Returns false if none of them weighs more than
  // `heaviest_part`, or none can be cut.
  bool CutHeaviest(int64_t heaviest_part, const StopSignal& stop);

 private:
  void FindParts();

  const BlockGraph& graph_;
  VertexLabels parts_;
  std::vector<int64_t> weights_;
  int32_t links_ = 0;
};

}  // namespace cleave

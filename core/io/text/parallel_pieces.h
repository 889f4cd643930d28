// Parses a file on all threads, with the results and the errors that one thread would give.
#pragma once

#include <functional>
#include <memory>

#include "core/base/stop.h"
#include "core/io/text/piece_reader.h"

namespace cleave {

// What one thread does with each piece that it takes, in three steps.
class PieceWorker {
 public:
  virtual ~PieceWorker() = default;

  // Runs beside other workers.
  virtual void Parse(const Piece& piece) = 0;
  // Runs alone and in the order of the file, so it should be brief. It is called even if Parse threw, because what
  // was parsed until then may conflict with earlier pieces, and that error comes first.
  virtual void Merge() = 0;
  // Runs beside other workers again.
  virtual void Store() = 0;
};

// Hands the rest of the file to one worker per thread of the team. Throws the first error in the file, or Stopped.
void ForEachPiece(PieceReader& reader, const RecordCutter& cut, const StopSignal& stop,
                  const std::function<std::unique_ptr<PieceWorker>()>& make_worker);

}  // namespace cleave

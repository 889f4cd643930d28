#include "core/io/text/parallel_pieces.h"

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>

#include "core/base/parallel.h"

namespace cleave {
namespace {

std::exception_ptr Attempt(const auto& step) {
  try {
    step();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

// Numbers pieces as they are read and lets them merge by number. A thread waits only for pieces that other threads
// already hold, so any number of threads makes progress.
class Pipeline {
 public:
  Pipeline(PieceReader& reader, const RecordCutter& cut, const StopSignal& stop)
      : reader_(reader), cut_(cut), stop_(stop) {}

  void Work(PieceWorker& worker) {
    Piece piece;
    while (true) {
      std::unique_lock reading(read_mutex_);
      if (finished_) return;
      bool has_piece = false;
      std::exception_ptr error = Attempt([&] {
        stop_.ThrowIfRaised();
        has_piece = reader_.Next(cut_, piece);
      });
      if (!has_piece) finished_ = true;
      const int64_t number = pieces_read_++;
      reading.unlock();

      if (has_piece) error = Attempt([&] { worker.Parse(piece); });
      if (!MergeInTurn(number, has_piece ? &worker : nullptr, error) || !has_piece) return;
      worker.Store();
    }
  }

  void ThrowIfFailed() const {
    if (first_error_) std::rethrow_exception(first_error_);
  }

 private:
  // Returns false once this piece or an earlier one has failed.
  bool MergeInTurn(int64_t number, PieceWorker* worker, const std::exception_ptr& error) {
    std::unique_lock merging(merge_mutex_);
    turn_changed_.wait(merging, [&] { return pieces_merged_ == number; });
    if (!first_error_ && worker != nullptr) first_error_ = Attempt([&] { worker->Merge(); });
    if (!first_error_) first_error_ = error;
    if (first_error_) finished_ = true;
    ++pieces_merged_;
    turn_changed_.notify_all();
    return !first_error_;
  }

  PieceReader& reader_;
  const RecordCutter& cut_;
  const StopSignal& stop_;
  std::atomic<bool> finished_ = false;

  std::mutex read_mutex_;
  int64_t pieces_read_ = 0;

  std::mutex merge_mutex_;
  std::condition_variable turn_changed_;
  int64_t pieces_merged_ = 0;
  std::exception_ptr first_error_;
};

}  // namespace

void ForEachPiece(PieceReader& reader, const RecordCutter& cut, const StopSignal& stop,
                  const std::function<std::unique_ptr<PieceWorker>()>& make_worker) {
  Pipeline pipeline(reader, cut, stop);
  ParallelFor(TeamSize(), [&](int64_t) { pipeline.Work(*make_worker()); });
  pipeline.ThrowIfFailed();
}

}  // namespace cleave

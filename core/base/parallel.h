// All of Cleave's parallelism within a process, on OpenMP tasks. Loops nest freely and share one team, so the
// threads stay busy whether a worker holds one large block or many small ones.
#pragma once

#include <cstdint>
#include <functional>

namespace cleave {

// Calls `work` on this thread with a team of `threads` standing by for its ParallelFor loops. BLAS calls inside stay
// on their own thread, so that their rounding does not depend on the size of the team.
void WithThreads(int threads, const std::function<void()>& work);

// The size of the enclosing team; 1 outside WithThreads.
int TeamSize();

// Calls body(0), ..., body(count - 1), started in that order and possibly at the same time. If calls throw, no new
// ones start and the exception with the lowest index is rethrown.
void ParallelFor(int64_t count, const std::function<void(int64_t)>& body);

}  // namespace cleave

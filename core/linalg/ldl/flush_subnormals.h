#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace cleave::ldl {

// While it lives, this thread rounds results below 1e-308 to zero. Fill decays geometrically along a long path of the
// tree, and x86 takes a hundred times longer over a subnormal number. Every task of a parallel loop needs its own.
class FlushSubnormals {
 public:
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

#ifdef __x86_64__
  FlushSubnormals() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  ~FlushSubnormals() { _MM_SET_FLUSH_ZERO_MODE(previous_); }

 private:
  unsigned previous_ = _MM_GET_FLUSH_ZERO_MODE();
#else
  FlushSubnormals() {}
#endif
};

}  // namespace cleave::ldl

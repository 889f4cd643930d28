#include "core/base/version.h"

namespace cleave {

const char* Version() { return CLEAVE_VERSION; }

}  // namespace cleave

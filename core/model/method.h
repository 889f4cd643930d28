#pragma once

#include "core/base/enum_names.h"

namespace cleave {

enum class Method { kAuto, kAdmm, kInteriorPoint };

inline constexpr EnumNames<Method, 3> kMethodNames{"auto", "admm", "interior-point"};

}  // namespace cleave

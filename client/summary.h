#pragma once

#include <string>

#include "core/model/result.h"

namespace cleave {

// A result as text for people: the verdict first, then the figures behind it and the largest values.
std::string Summarise(const Result& result);

}  // namespace cleave

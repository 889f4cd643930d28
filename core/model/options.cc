#include "core/model/options.h"

#include <cmath>

#include "core/base/error.h"

namespace cleave {

void Options::Validate() const {
  if (!(tolerance > 0 && tolerance < 1)) throw InputError("--tolerance is {}, but must be between 0 and 1", tolerance);
  if (time_limit && !(*time_limit > 0)) throw InputError("--time-limit is {}, but must be positive", *time_limit);
  if (max_iterations && *max_iterations < 1) {
    throw InputError("--max-iterations is {}, but must be at least 1", *max_iterations);
  }
  if (rho && !(*rho > 0 && std::isfinite(*rho))) throw InputError("--rho is {}, but must be positive and finite", *rho);
}

}  // namespace cleave

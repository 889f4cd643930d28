#pragma once

#include <optional>

#include "core/methods/admm_split.h"
#include "core/methods/referee.h"

namespace cleave {

// Looks for a certificate in the way that the iterates move. On an infeasible program the multipliers run away along
// Farkas multipliers, and on an unbounded one x runs away along a ray.
class CertificateWatch {
 public:
  CertificateWatch(const SplitProgram& program, const MethodContext& context)
      : program_(program), referee_(context.referee), may_suspect_(context.settings.may_suspect) {}

  // `drift` is a change in the iterates, of any scale, near `point`. Offers what is plausible in it. Returns kAccepted,
  // or kLooksInfeasible or kLooksUnbounded once the referee has rejected several convincing offers.
  std::optional<Ending> Inspect(const SplitPoint& point, const SplitPoint& drift);

 private:
  const SplitProgram& program_;
  Referee& referee_;
  bool may_suspect_;
  int rejected_multipliers_ = 0;
  int rejected_rays_ = 0;
};

}  // namespace cleave

#pragma once

#include <optional>

#include "core/methods/admm_certificate.h"
#include "core/methods/admm_newton.h"
#include "core/methods/admm_penalty.h"
#include "core/methods/referee.h"

namespace cleave {

class Polisher {
 public:
  Polisher(const SplitProgram& program, AdmmSystem& system, CertificateWatch& watch, const MethodContext& context);

  bool IsDue() const;
  std::optional<Ending> Polish(SplitPoint& point, const PenaltyRule& rule);
  double work() const { return newton_.work(); }

 private:
  const SplitProgram& program_;
  AdmmSystem& system_;
  CertificateWatch& watch_;
  const MethodContext& context_;
  ActiveSetNewton newton_;
  double last_ = 0;
  double primal_reach_ = double{100};
  double dual_reach_ = double{100};
};

}  // namespace cleave

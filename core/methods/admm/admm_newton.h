// One step of the proximal method of multipliers from a centre (x₀, y₀), with a penalty r and a proximal weight σ:
//
//   minimise  φ(x) = c·x + ½xᵀPx + ½σ‖x − x₀‖² + ½r‖s − z‖²,   where s = Mx − y₀/r and z is its projection
//
// and then y = r(z − s). Where ADMM alternates between x and z once, this minimises over both. φ is convex and
// piecewise quadratic, with one piece for each active set: the entries of s outside their bounds. A semismooth Newton
// step solves the KKT system of the current active set, regularised by σ and 1/r, and an exact line search corrects
// the set. The regularisation draws a degenerate system's answer towards the centre.
#pragma once

#include <cstdint>
#include <vector>

#include "core/methods/admm/admm_split.h"
#include "core/methods/admm/admm_system.h"

namespace cleave {

class ActiveSetNewton {
 public:
  enum class Outcome { kMoved, kSolved, kFailed };
  // A step's work apart from the factorisation, in ADMM iterations.
  static constexpr double kStepWork = 4;

  ActiveSetNewton(const AdmmProgram& program, AdmmSystem& system);

  // Reads only the variables' part of centre.values.
  void Centre(const SplitPoint& centre, double penalty, double proximal_weight);
  // Overwrites the system's factor, unless it is already the right one.
  Outcome Step();

  // Mx, which may break its bounds, and y.
  SplitPoint Point() const;
  // In ADMM iterations, since construction.
  double work() const { return work_; }

 private:
  // Where the slope of φ's derivative along the direction changes, and by how much.
  struct Kink {
    double step;
    double change;
  };

  void UpdateGradient();
  bool IsSolved() const;
  bool FindDirection();
  double LineSearch();

  const AdmmProgram& program_;
  AdmmSystem& system_;
  SplitPoint centre_;
  double penalty_ = 0;
  double proximal_weight_ = 0;
  // These are measured from Mx₀, so that a large penalty does not magnify its rounding errors.
  Vector lower_;
  Vector upper_;
  Vector state_;
  Vector move_;
  // Px + c + σ(x − x₀), and ∇φ.
  Vector smooth_gradient_;
  Vector gradient_;
  Vector multipliers_;
  Vector direction_;
  // (P + σI) times the direction.
  Vector bend_;
  Vector active_penalties_;
  Vector factored_;
  std::vector<Kink> kinks_;
  double work_ = 0;
  // Steps in a row that have kept the active set.
  int settled_steps_ = 0;
};

}  // namespace cleave

// One step of the proximal method of multipliers from a centre (x₀, y₀), with penalties R and proximal weights S:
//
//   minimise  φ(x) = c·x + ½xᵀPx + ½‖x − x₀‖²_S + ½‖s − z‖²_R,   where s = Mx − R⁻¹y₀ and z is its projection
//
// and then y = R(z − s). Where ADMM alternates between x and z once, this minimises over both. φ is convex and
// piecewise quadratic, with one piece for each active set: the entries of s outside their bounds. A semismooth Newton
// step solves the KKT system of the current active set, regularised by S and R⁻¹, and an exact line search corrects
// the set. The regularisation draws a degenerate system's answer towards the centre.
#pragma once

#include <cstdint>
#include <vector>

#include "core/methods/admm_split.h"
#include "core/methods/admm_system.h"

namespace cleave {

class ActiveSetNewton {
 public:
  enum class Outcome { kMoved, kSolved, kFailed };

  ActiveSetNewton(const SplitProgram& program, AdmmSystem& system);

  // Reads only the variables' part of centre.values. `proximal` is S.
  void Centre(const SplitPoint& centre, const Vector& penalties, const Vector& proximal);
  // Overwrites the system's factor, unless it is already the right one.
  Outcome Step();
  // To be called when someone else has used the system.
  void ForgetFactor() { factored_.clear(); }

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

  const SplitProgram& program_;
  AdmmSystem& system_;
  SplitPoint centre_;
  Vector penalties_;
  Vector proximal_;
  // These are measured from Mx₀, so that large penalties do not magnify its rounding errors.
  Vector lower_;
  Vector upper_;
  Vector state_;
  Vector move_;
  // Px + c + S(x − x₀), and ∇φ.
  Vector smooth_gradient_;
  Vector gradient_;
  Vector multipliers_;
  Vector direction_;
  // (P + S) times the direction.
  Vector bend_;
  Vector active_penalties_;
  Vector factored_;
  std::vector<Kink> kinks_;
  double work_ = 0;
  int clean_ = 0;
};

}  // namespace cleave

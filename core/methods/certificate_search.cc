#include "core/methods/certificate_search.h"

#include "core/model/auxiliary_programs.h"

namespace cleave {
namespace {

// An auxiliary program solved this well has nothing more to give.
constexpr double kExhausted = 1e-14;

// Accepts an iterate of an auxiliary program as soon as it serves its purpose, optimal or not.
class AuxiliaryReferee : public Referee {
 public:
  using Purpose = std::function<bool(const PrimalDual& point, const PointCheck& check)>;

  AuxiliaryReferee(const QuadraticProgram& program, Purpose serves) : reduced_(program), serves_(std::move(serves)) {}

  const QuadraticProgram& program() const { return reduced_.program(); }

  bool AcceptsPoint(const PrimalDual& point) override {
    const CheckedPoint restored = reduced_.Restore(point, kExhausted);
    worst_ = restored.check.Worst();
    return serves_(restored.point, restored.check) || worst_ <= kExhausted;
  }
  double Shortfall() const override { return worst_ / kAuxiliaryTolerance; }
  bool AcceptsFarkas(const Vector&) override { return false; }
  bool AcceptsRay(const Vector&) override { return false; }

 private:
  ReducedProgram reduced_;
  Purpose serves_;
  double worst_ = kInfinity;
};

}  // namespace

void SearchForInfeasibility(const QuadraticProgram& program, ProgramReferee& referee, const AuxiliarySolver& solve) {
  const QuadraticProgram elastic = LeastViolationProgram(program);
  AuxiliaryReferee auxiliary(elastic, [&](const PrimalDual& point, const PointCheck&) {
    const bool is_optimal =
        referee.AcceptsPoint({{point.x.begin(), point.x.begin() + program.Columns()}, Vector(program.Rows())});
    return is_optimal || referee.HasFeasiblePoint() || referee.AcceptsFarkas(point.y);
  });
  solve(auxiliary.program(), auxiliary);
}

void SearchForRay(const QuadraticProgram& program, ProgramReferee& referee, const AuxiliarySolver& solve) {
  const QuadraticProgram rays = SteepestRayProgram(program);
  AuxiliaryReferee auxiliary(rays, [&](const PrimalDual& point, const PointCheck& check) {
    constexpr double kNoRay = 1e-10;
    return referee.AcceptsRay(point.x) || std::max(check.Worst(), std::abs(check.objective)) <= kNoRay;
  });
  solve(auxiliary.program(), auxiliary);
}

}  // namespace cleave

#include "core/methods/program/certificate_search.h"

#include <numbers>

#include "core/model/program/auxiliary_programs.h"
#include "core/model/program/certificate_cleaning.h"

namespace cleave {
namespace {

// An auxiliary program solved this well has nothing more to give.
constexpr double kExhausted = 1e-14;
// A conflict of this many rows is easily read as it is.
constexpr int64_t kFewRows = 3;
// With residuals this small beside the conflict, the multipliers that will vanish have shares below the second.
constexpr double kSettled = 1e-10;
constexpr double kVanishedShare = 1e-10;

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

// For each of `rows`, its largest entry times a number in [1, 2) from the golden-ratio sequence, signed like its
// multiplier.
Vector GenericWeights(const QuadraticProgram& program, const std::vector<int32_t>& rows, const Vector& multipliers) {
  Vector largest(program.Rows());
  for (int32_t column = 0; column < program.Columns(); ++column) {
    program.matrix.ForColumn(
        column, [&](int32_t row, double value) { largest[row] = std::max(largest[row], std::abs(value)); });
  }
  Vector weights;
  for (const int32_t row : rows) {
    const double generic = 1 + std::fmod(row * std::numbers::phi, 1.0);
    weights.push_back(std::copysign(generic * (largest[row] > 0 ? largest[row] : 1), multipliers[row]));
  }
  return weights;
}

// Improves the certificate if it can, and returns those of `rows` whose multipliers did not vanish.
std::vector<int32_t> SolveWorstConflict(const QuadraticProgram& original, const std::vector<int32_t>& rows,
                                        Vector& certificate, const AuxiliarySolver& solve) {
  const Vector weights = GenericWeights(original, rows, certificate);
  const auto restore = [&](const Vector& kept) {
    Vector multipliers(original.Rows());
    for (size_t at = 0; at < rows.size(); ++at) multipliers[rows[at]] = kept[at] / weights[at];
    return multipliers;
  };
  const auto passes = [&](Vector& multipliers) { return SharpenFarkas(original, multipliers); };

  const QuadraticProgram conflict = WorstConflictProgram(original, rows, weights);
  // Multiplier times weight. They add up to 1.
  Vector shares(rows.size());
  AuxiliaryReferee auxiliary(conflict, [&](const PrimalDual& point, const PointCheck& check) {
    for (size_t at = 0; at < rows.size(); ++at) shares[at] = point.y[at] * weights[at];
    std::optional<Vector> narrower = CleanCertificate(shares, restore, passes);
    if (narrower && CountNonzeros(*narrower) < CountNonzeros(certificate)) certificate = std::move(*narrower);
    return narrower && check.Worst() <= kSettled * std::min(check.objective, 1.0);
  });
  solve(auxiliary.program(), auxiliary);

  std::vector<int32_t> lasting;
  for (size_t at = 0; at < rows.size(); ++at) {
    if (shares[at] > kVanishedShare) lasting.push_back(rows[at]);
  }
  return lasting;
}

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

void NarrowConflict(const QuadraticProgram& original, Vector& certificate, const AuxiliarySolver& solve) {
  std::vector<int32_t> rows;
  for (int32_t row = 0; row < original.Rows(); ++row) {
    if (certificate[row] != 0) rows.push_back(row);
  }
  if (std::ssize(rows) <= kFewRows) return;
  // Dropping the vanishing multipliers may leave too much stray. A solve on the other rows alone has none to drop.
  const std::vector<int32_t> fewer = SolveWorstConflict(original, rows, certificate, solve);
  if (!fewer.empty() && std::ssize(fewer) < CountNonzeros(certificate)) {
    SolveWorstConflict(original, fewer, certificate, solve);
  }
}

}  // namespace cleave

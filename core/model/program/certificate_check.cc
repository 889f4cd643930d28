#include "core/model/program/certificate_check.h"

#include "core/linalg/tracked_sum.h"

namespace cleave {
namespace {

struct Tally {
  CertificateCheck check;
  TrackedSum gain;
  double largest_stray = 0;

  void NoteStray(double stray, const TrackedSum& sum, int32_t index, bool is_row) {
    if (stray == 0) return;
    check.stray.Note(std::abs(stray) / sum.terms, index, is_row);
    largest_stray = std::max(largest_stray, std::abs(stray));
  }

  CertificateCheck Finish() {
    if (gain.value > 0) check.stray_per_gain = largest_stray / gain.value;
    if (gain.terms != 0) check.margin = gain.value / gain.terms;
    return check;
  }
};

}  // namespace

std::vector<Requirement> CertificateCheck::Conditions() const {
  const double least_margin = std::max(kLeastMargin, kLeastMarginPerStray * stray.size);
  return {{"certificate signs", signs, 0},
          {"stray per term", stray, kMostStray},
          {"stray per gain", {stray_per_gain}, kMostStrayPerGain},
          {"terms per gain", {margin > 0 ? 1 / margin : kInfinity}, 1 / least_margin}};
}

CertificateCheck CheckFarkas(const QuadraticProgram& program, const Vector& multipliers) {
  Tally tally;
  for (int32_t row = 0; row < program.Rows(); ++row) {
    const double price = ClipPrice(multipliers[row], program.row_lower[row], program.row_upper[row]);
    tally.check.signs.Note(std::abs(multipliers[row] - price), row, true);
    if (price != 0) tally.gain.Add(price * PricedBound(price, program.row_lower[row], program.row_upper[row]));
  }
  for (int32_t column = 0; column < program.Columns(); ++column) {
    const TrackedSum combined = TrackedColumnDot(program.matrix, column, multipliers);
    const double price = ClipPrice(-combined.value, program.lower[column], program.upper[column]);
    tally.NoteStray(combined.value + price, combined, column, false);
    if (price == 0) continue;
    const double bound = PricedBound(price, program.lower[column], program.upper[column]);
    tally.gain.Add(price * bound);
    tally.gain.value -= combined.Rounding() * std::abs(bound);
  }
  return tally.Finish();
}

CertificateCheck CheckRay(const QuadraticProgram& program, const Vector& direction) {
  Tally tally;
  for (int32_t column = 0; column < program.Columns(); ++column) {
    const double step = direction[column];
    tally.check.signs.Note(std::abs(step - ClipDirection(step, program.lower[column], program.upper[column])), column,
                           false);
    tally.gain.Add(-program.cost[column] * step);
    const TrackedSum curvature = TrackedColumnDot(program.hessian, column, direction);
    tally.NoteStray(curvature.value, curvature, column, false);
  }
  const std::vector<TrackedSum> changes = TrackedProduct(program.matrix, direction);
  for (int32_t row = 0; row < program.Rows(); ++row) {
    const double change = changes[row].value;
    tally.NoteStray(change - ClipDirection(change, program.row_lower[row], program.row_upper[row]), changes[row], row,
                    true);
  }
  return tally.Finish();
}

}  // namespace cleave

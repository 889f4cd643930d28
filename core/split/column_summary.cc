#include "core/split/column_summary.h"

#include "core/base/parallel.h"
#include "core/base/vectorize.h"

namespace cleave {
namespace {

constexpr int64_t kSampleRows = 255;

// Sample medians of the stored entries; 0 for a column that a sampled row leaves out.
Vector SampleMedians(const RowMatrix& matrix) {
  const int64_t count = std::min(kSampleRows, matrix.rows);
  std::vector<Vector> samples(matrix.columns);
  for (int64_t draw = 0; draw < count; ++draw) {
    const RowMatrix row = matrix.Slice(draw * matrix.rows / count, 1);
    for (size_t at = 0; at < row.values.size(); ++at) {
      samples[row.IsSparse() ? row.indices[at] : at].push_back(row.values[at]);
    }
  }
  Vector medians(matrix.columns);
  for (int32_t column = 0; column < matrix.columns; ++column) {
    Vector& sample = samples[column];
    if (std::ssize(sample) < count) continue;
    std::ranges::nth_element(sample, sample.begin() + count / 2);
    medians[column] = sample[count / 2];
  }
  return medians;
}

// Per column, over its stored entries. Counts are doubles so that one loop vectorises over all of it.
struct Tally {
  Vector reach;
  Vector off_centre;
  Vector stored;
};

CLEAVE_VECTORIZED void TallyDense(const RowMatrix& matrix, const double* centres, double* __restrict reach,
                                  double* __restrict off_centre) {
  const int32_t columns = matrix.columns;
  for (const double* row = matrix.values.begin(); row != matrix.values.end(); row += columns) {
    for (int32_t k = 0; k < columns; ++k) {
      const double distance = std::abs(row[k] - centres[k]);
      reach[k] = distance > reach[k] ? distance : reach[k];
      off_centre[k] += distance > 0 ? 1.0 : 0.0;
    }
  }
}

Tally TallyRows(const RowMatrix& matrix, const Vector& centres) {
  Tally tally{Vector(matrix.columns), Vector(matrix.columns), Vector(matrix.columns)};
  if (!matrix.IsSparse()) {
    TallyDense(matrix, centres.data(), tally.reach.data(), tally.off_centre.data());
    std::ranges::fill(tally.stored, matrix.rows);
  }
  for (size_t at = 0; at < matrix.indices.size(); ++at) {
    const int32_t column = matrix.indices[at];
    const double distance = std::abs(matrix.values[at] - centres[column]);
    tally.reach[column] = std::max(tally.reach[column], distance);
    tally.off_centre[column] += distance > 0;
    tally.stored[column] += 1;
  }
  return tally;
}

// Maxima and counts are exact, so the result does not depend on how the rows are shared out.
Tally TallyInParallel(const RowMatrix& matrix, const Vector& centres) {
  std::vector<Tally> parts(TeamSize());
  const int64_t count = std::ssize(parts);
  ParallelFor(count, [&](int64_t part) {
    const int64_t first = part * matrix.rows / count;
    parts[part] = TallyRows(matrix.Slice(first, (part + 1) * matrix.rows / count - first), centres);
  });
  Tally& total = parts[0];
  for (const Tally& part : std::span(parts).subspan(1)) {
    for (int32_t k = 0; k < matrix.columns; ++k) total.reach[k] = std::max(total.reach[k], part.reach[k]);
    AddScaled(total.off_centre, 1, part.off_centre);
    AddScaled(total.stored, 1, part.stored);
  }
  return std::move(total);
}

}  // namespace

ColumnSummary SummariseColumns(const RowMatrix& matrix) {
  ColumnSummary summary{.centres = SampleMedians(matrix), .rarest_column_rows = matrix.rows};
  Tally tally = TallyInParallel(matrix, summary.centres);
  for (int32_t column = 0; column < matrix.columns; ++column) {
    if (tally.stored[column] < static_cast<double>(matrix.rows) && summary.centres[column] != 0) {
      tally.reach[column] += std::abs(summary.centres[column]);
      summary.centres[column] = 0;
    }
    const auto off_centre = static_cast<int64_t>(tally.off_centre[column]);
    if (off_centre > 0) summary.rarest_column_rows = std::min(summary.rarest_column_rows, off_centre);
  }
  summary.reach = std::move(tally.reach);
  return summary;
}

}  // namespace cleave

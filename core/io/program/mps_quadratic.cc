#include "core/io/program/mps_quadratic.h"

#include <algorithm>
#include <optional>

namespace cleave {
namespace {

double ValueAt(const SparseMatrix& matrix, int32_t row, int32_t column) {
  const auto end = matrix.indices.begin() + matrix.starts[column + 1];
  const auto found = std::lower_bound(matrix.indices.begin() + matrix.starts[column], end, row);
  return found != end && *found == row ? matrix.values[found - matrix.indices.begin()] : 0;
}

void CheckListing(QuadraticListing listing, const SparseMatrix& matrix, ProgramBuilder& builder) {
  std::optional<SparseEntry> mirrored;
  std::optional<SparseEntry> asymmetric;
  for (int32_t column = 0; column < matrix.columns; ++column) {
    matrix.ForColumn(column, [&](int32_t row, double value) {
      if (row == column) return;
      const double mirror = ValueAt(matrix, column, row);
      if (!mirrored && mirror != 0) mirrored = {row, column, value};
      if (!asymmetric && mirror != value) asymmetric = {row, column, value};
    });
  }
  const auto names = [&](const SparseEntry& entry) {
    return fmt::format("{} and {}", Quoted(builder.columns()[entry.column]), Quoted(builder.columns()[entry.row]));
  };
  if (listing == QuadraticListing::kFull) {
    if (!asymmetric) return;
    builder.Warn(
        "QMATRIX is not symmetric in {}, so it is averaged with its transpose; one triangle belongs in QUADOBJ",
        names(*asymmetric));
  } else if (mirrored && asymmetric) {
    builder.Warn("this section lists {} in both orders; the two entries are added up", names(*mirrored));
  } else if (mirrored) {
    builder.Fail("this section takes one triangle but lists both, as for {}; a whole matrix belongs in QMATRIX",
                 names(*mirrored));
  }
}

}  // namespace

void AddQuadraticSection(QuadraticListing listing, std::vector<SparseEntry> entries, ProgramBuilder& builder) {
  const int32_t columns = builder.columns().size();
  const SparseMatrix matrix = SparseMatrix::FromEntries(columns, columns, entries);
  if (matrix.Size() < std::ranges::count_if(entries, [](const SparseEntry& entry) { return entry.value != 0; })) {
    builder.Warn("this section repeats entries; they are added up");
  }
  entries = std::vector<SparseEntry>();
  CheckListing(listing, matrix, builder);
  for (int32_t column = 0; column < columns; ++column) {
    matrix.ForColumn(column, [&](int32_t row, double value) {
      builder.AddProduct(row, column, listing == QuadraticListing::kTriangle && row != column ? value : value / 2);
    });
  }
}

}  // namespace cleave

#include "core/model/program/presolve.h"

#include <deque>
#include <limits>

#include "core/linalg/gather.h"

namespace cleave {
namespace {

// Bounds that cross by no more than this, relative to the terms behind them, cross by rounding.
constexpr double kRounding = 16 * std::numeric_limits<double>::epsilon();
// A slack's entry must be this large against its row, since the row's error is divided by it.
constexpr double kLeastSlackEntry = 1e-3;

// Along a chain of rows that each fix the next column, errors in x and the duals can grow by a factor per link. The
// chain is left to the method once they have grown by this much.
constexpr double kMostGrowth = 1e5;

class Presolver {
 public:
  explicit Presolver(const QuadraticProgram& original)
      : original_(original),
        rows_(original.matrix.Transposed()),
        work_{original.constant, original.cost, {}, {}, original.row_lower, original.row_upper,
              original.lower,    original.upper},
        row_sizes_(original.Rows()),
        column_sizes_(original.Columns()),
        moved_terms_(original.Rows()),
        row_growth_(original.Rows()),
        column_growth_(original.Columns()) {
    postsolve_.fixed_values.resize(original.Columns());
    for (int32_t row = 0; row < original.Rows(); ++row) row_sizes_[row] = rows_.ColumnSize(row);
    for (int32_t column = 0; column < original.Columns(); ++column) {
      column_sizes_[column] = original.matrix.ColumnSize(column);
    }
  }

  Presolved Run() {
    for (int32_t row = 0; row < original_.Rows(); ++row) pending_rows_.push_back(row);
    for (int32_t column = 0; column < original_.Columns(); ++column) pending_columns_.push_back(column);
    while (!pending_rows_.empty() || !pending_columns_.empty()) {
      const bool take_row = !pending_rows_.empty();
      std::deque<int32_t>& pending = take_row ? pending_rows_ : pending_columns_;
      const int32_t index = pending.front();
      pending.pop_front();
      take_row ? ReduceRow(index) : ReduceColumn(index);
    }
    return Finish();
  }

 private:
  static constexpr int32_t kRemoved = -1;

  void ReduceRow(int32_t row) {
    if (row_sizes_[row] == kRemoved) return;
    const double lower = work_.row_lower[row];
    const double upper = work_.row_upper[row];
    const double slack = kRounding * moved_terms_[row];
    if ((std::isinf(lower) && std::isinf(upper)) || (row_sizes_[row] == 0 && lower <= slack && upper >= -slack)) {
      return RemoveRow(row);
    }
    if (row_sizes_[row] != 1) return;
    rows_.ForColumn(row, [&](int32_t column, double entry) {
      if (column_sizes_[column] != kRemoved) TurnIntoBound(row, column, entry);
    });
  }

  void TurnIntoBound(int32_t row, int32_t column, double entry) {
    double low = work_.row_lower[row] / entry;
    double high = work_.row_upper[row] / entry;
    if (entry < 0) std::swap(low, high);
    double& lower = work_.lower[column];
    double& upper = work_.upper[column];
    const double moved = moved_terms_[row] / std::abs(entry);
    const bool meets_upper = low <= upper + kRounding * (moved + std::abs(upper)) && low < kInfinity;
    const bool meets_lower = high >= lower - kRounding * (moved + std::abs(lower)) && high > -kInfinity;
    const double growth = 1 + row_growth_[row] / std::abs(entry);
    if (!meets_upper || !meets_lower || growth > kMostGrowth) return;
    column_growth_[column] = std::max(column_growth_[column], growth);
    postsolve_.bound_rows.push_back({row, column, entry, low > lower, high < upper});
    lower = std::clamp(low, lower, upper);
    upper = std::clamp(high, lower, upper);
    RemoveRow(row);
  }

  void ReduceColumn(int32_t column) {
    if (column_sizes_[column] == kRemoved) return;
    if (work_.lower[column] == work_.upper[column]) return Fix(column, work_.lower[column]);
    if (column_sizes_[column] == 0) return FixAtMinimum(column);
    if (column_sizes_[column] != 1 || original_.hessian.ColumnSize(column) > 0) return;
    original_.matrix.ForColumn(column, [&](int32_t row, double entry) {
      if (row_sizes_[row] != kRemoved) TurnIntoSlack(row, column, entry);
    });
  }

  void FixAtMinimum(int32_t column) {
    double curvature = 0;
    bool is_coupled = false;
    original_.hessian.ForColumn(column, [&](int32_t other, double value) {
      if (other == column) curvature = value;
      is_coupled |= other != column && column_sizes_[other] != kRemoved;
    });
    const double cost = work_.cost[column];
    const double best = std::clamp(cost == 0 ? 0 : -cost / curvature, work_.lower[column], work_.upper[column]);
    if (!is_coupled && std::isfinite(best)) Fix(column, best);
  }

  void TurnIntoSlack(int32_t row, int32_t column, double entry) {
    const double side = work_.row_lower[row];
    if (original_.row_lower[row] != original_.row_upper[row] || side != work_.row_upper[row]) return;
    if (row_largest_.empty()) FindLargestEntries();
    if (std::abs(entry) < kLeastSlackEntry * row_largest_[row]) return;
    const double dual = work_.cost[column] / entry;
    const auto [least, most] = std::minmax({entry * work_.lower[column], entry * work_.upper[column]});
    if (!(side - most < side - least)) return;
    rows_.ForColumn(row, [&](int32_t other, double value) { work_.cost[other] -= dual * value; });
    work_.constant += dual * side;
    work_.row_lower[row] = side - most;
    work_.row_upper[row] = side - least;
    postsolve_.slack_columns.push_back({row, column, entry, dual});
    RemoveColumn(column);
    pending_rows_.push_back(row);
  }

  void FindLargestEntries() {
    for (int32_t row = 0; row < rows_.columns; ++row) {
      row_largest_.push_back(MaxNorm(std::span(rows_.values).subspan(rows_.starts[row], rows_.ColumnSize(row))));
    }
  }

  void Fix(int32_t column, double value) {
    postsolve_.fixed_values[column] = value;
    work_.constant += work_.cost[column] * value;
    original_.hessian.ForColumn(column, [&](int32_t other, double entry) {
      if (other == column) work_.constant += entry * value * value / 2;
      work_.cost[other] += entry * value;
    });
    original_.matrix.ForColumn(column, [&](int32_t row, double entry) {
      work_.row_lower[row] -= entry * value;
      work_.row_upper[row] -= entry * value;
      moved_terms_[row] += std::abs(entry * value);
      row_growth_[row] += std::abs(entry) * column_growth_[column];
    });
    RemoveColumn(column);
  }

  void RemoveRow(int32_t row) {
    row_sizes_[row] = kRemoved;
    rows_.ForColumn(row, [&](int32_t column, double) {
      if (column_sizes_[column] == kRemoved) return;
      if (--column_sizes_[column] <= 1 || work_.lower[column] == work_.upper[column]) {
        pending_columns_.push_back(column);
      }
    });
  }

  void RemoveColumn(int32_t column) {
    column_sizes_[column] = kRemoved;
    original_.matrix.ForColumn(column, [&](int32_t row, double) {
      if (row_sizes_[row] != kRemoved && --row_sizes_[row] <= 1) pending_rows_.push_back(row);
    });
  }

  static std::vector<int32_t> Kept(const std::vector<int32_t>& sizes) {
    std::vector<int32_t> kept;
    for (int32_t index = 0; index < std::ssize(sizes); ++index) {
      if (sizes[index] != kRemoved) kept.push_back(index);
    }
    return kept;
  }

  Presolved Finish() {
    rows_ = {};
    const std::vector<int32_t>& rows = postsolve_.kept_rows = Kept(row_sizes_);
    const std::vector<int32_t>& columns = postsolve_.kept_columns = Kept(column_sizes_);
    return {{work_.constant, Gather(work_.cost, columns), original_.hessian.Select(columns, columns),
             original_.matrix.Select(rows, columns), Gather(work_.row_lower, rows), Gather(work_.row_upper, rows),
             Gather(work_.lower, columns), Gather(work_.upper, columns)},
            std::move(postsolve_)};
  }

  const QuadraticProgram& original_;
  SparseMatrix rows_;
  // The costs and bounds as they stand, in the original numbering.
  QuadraticProgram work_;
  // The entries that remain, or kRemoved.
  std::vector<int32_t> row_sizes_;
  std::vector<int32_t> column_sizes_;
  // The magnitude of all that fixed columns have moved into a row's bounds.
  Vector moved_terms_;
  Vector row_growth_;
  Vector column_growth_;
  Vector row_largest_;
  std::deque<int32_t> pending_rows_;
  std::deque<int32_t> pending_columns_;
  Postsolve postsolve_;
};

}  // namespace

Presolved Presolve(const QuadraticProgram& original) { return Presolver(original).Run(); }

}  // namespace cleave

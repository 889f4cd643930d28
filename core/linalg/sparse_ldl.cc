#include "core/linalg/sparse_ldl.h"

#include <amd.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>
#include <utility>

namespace cleave {

// Computes L a row at a time, in minimum-degree order.
class SparseLdl::Implementation {
 public:
  Implementation(const SparseMatrix& upper, int32_t positive, int32_t border, const StopSignal& stop)
      : size_(upper.columns), kept_(size_ - border), positive_(positive), stop_(stop), order_(size_), above_(size_) {
    std::iota(order_.begin(), order_.end(), 0);
    if (kept_ > 0 && amd_order(kept_, upper.starts.data(), upper.indices.data(), order_.data(), nullptr, nullptr) < 0) {
      throw std::bad_alloc();
    }
    std::vector<int32_t> position(size_);
    for (int32_t k = 0; k < size_; ++k) position[order_[k]] = k;
    for (int32_t column = 0; column < size_; ++column) {
      for (int32_t at = upper.starts[column]; at < upper.starts[column + 1]; ++at) {
        const auto [low, high] = std::minmax(position[upper.indices[at]], position[column]);
        above_[high].emplace_back(low, at);
      }
    }
    parent_.assign(size_, size_);
    starts_.assign(kept_ + 1, 0);
    std::vector<int32_t> seen(size_, -1);
    for (int32_t row = 0; row < size_; ++row) {
      if (row % 256 == 0) stop.ThrowIfRaised();
      for (const auto& entry : above_[row]) {
        for (int32_t k = entry.first; k < std::min(row, kept_) && seen[k] != row; k = parent_[k]) {
          seen[k] = row;
          parent_[k] = std::min(parent_[k], row);
          cost_.operations += 2.0 * static_cast<double>(++starts_[k + 1]);
        }
      }
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    cost_.entries = static_cast<double>(starts_.back());
    cost_.bytes = 12 * cost_.entries;
  }

  const FactorCost& cost() const { return cost_; }
  const Vector& schur() const { return schur_; }

  int64_t Factor(std::span<const double> values, std::span<const double> least_pivots) {
    rows_.resize(starts_.back());
    values_.resize(starts_.back());
    pivots_.resize(kept_);
    schur_.clear();
    std::vector<int64_t> ends = starts_;
    std::vector<int32_t> seen(size_, -1), reach(size_);
    Vector work(size_);
    int64_t replaced = 0;
    for (int32_t row = 0; row < size_; ++row) {
      if (row % 256 == 0) stop_.ThrowIfRaised();
      int32_t top = size_;
      for (const auto& [first, at] : above_[row]) {
        work[order_[first]] = values[at];
        int32_t length = 0;
        for (int32_t k = first; k < std::min(row, kept_) && seen[k] != row; k = parent_[k]) {
          seen[k] = row;
          reach[length++] = k;
        }
        while (length > 0) reach[--top] = reach[--length];
      }
      const int32_t own = order_[row];
      double magnitude = std::abs(work[own]);
      for (; top < size_; ++top) {
        const int32_t k = reach[top];
        const double value = std::exchange(work[order_[k]], 0);
        const double multiplier = value / pivots_[k];
        rows_[ends[k]] = own;
        values_[ends[k]++] = multiplier;
        for (int64_t at = starts_[k]; at < ends[k]; ++at) work[rows_[at]] -= values_[at] * value;
        magnitude += std::abs(multiplier * value);
      }
      for (int32_t k = kept_; k <= row; ++k) schur_.push_back(std::exchange(work[k], 0));
      if (row >= kept_) continue;
      pivots_[row] = std::exchange(work[own], 0);
      if (!std::isfinite(pivots_[row])) return -1;
      const double sign = own < positive_ ? 1 : -1;
      if (sign * pivots_[row] < std::max(0.5 * least_pivots[own], 2e-16 * magnitude)) {
        pivots_[row] = sign * std::max(least_pivots[own], 1e-8 * magnitude);
        ++replaced;
      }
    }
    return replaced;
  }

  void Forward(std::span<double> vector) const {
    for (int32_t k = 0; k < kept_; ++k) {
      const double value = vector[order_[k]];
      for (int64_t at = starts_[k]; at < starts_[k + 1]; ++at) vector[rows_[at]] -= values_[at] * value;
    }
  }

  void Backward(std::span<double> vector) const {
    for (int32_t k = kept_ - 1; k >= 0; --k) {
      double value = vector[order_[k]] / pivots_[k];
      for (int64_t at = starts_[k]; at < starts_[k + 1]; ++at) value -= values_[at] * vector[rows_[at]];
      vector[order_[k]] = value;
    }
  }

 private:
  int32_t size_, kept_, positive_;
  const StopSignal& stop_;
  FactorCost cost_;
  std::vector<int32_t> order_, parent_, rows_;
  // For each column of the permuted upper triangle: its rows, and where their values are.
  std::vector<std::vector<std::pair<int32_t, int32_t>>> above_;
  std::vector<int64_t> starts_;
  Vector values_, pivots_, schur_;
};

SparseLdl::SparseLdl(const SparseMatrix& upper, int32_t positive, int32_t border, const StopSignal& stop)
    : implementation_(std::make_unique<Implementation>(upper, positive, border, stop)) {}

SparseLdl::~SparseLdl() = default;

const FactorCost& SparseLdl::cost() const { return implementation_->cost(); }

int64_t SparseLdl::Factor(std::span<const double> values, std::span<const double> least_pivots) {
  return implementation_->Factor(values, least_pivots);
}

Vector SparseLdl::SchurComplement() const { return implementation_->schur(); }

void SparseLdl::Forward(std::span<double> vector) { implementation_->Forward(vector); }

void SparseLdl::Backward(std::span<double> vector) { implementation_->Backward(vector); }

void SparseLdl::Solve(std::span<double> vector) {
  Forward(vector);
  Backward(vector);
}

}  // namespace cleave

#include "core/split/program_cut.h"

#include "core/base/error.h"
#include "core/linalg/gather.h"
#include "core/model/program/barrier_weights.h"

namespace cleave {
namespace {

// Rows and columns share one numbering here, with the columns first. The root is group 0 and block b is group b + 1.
class Cutter {
 public:
  Cutter(const QuadraticProgram& program, const BlockStructure& structure)
      : program_(program), columns_(program.Columns()), members_(structure.blocks + 1), borders_(structure.blocks + 1) {
    for (const std::vector<int32_t>* blocks : {&structure.column_blocks, &structure.row_blocks}) {
      for (const int32_t block : *blocks) {
        positions_.push_back(static_cast<int32_t>(members_[block + 1].size()));
        members_[block + 1].push_back(static_cast<int32_t>(groups_.size()));
        groups_.push_back(block + 1);
      }
    }
    for (int32_t column = 0; column < columns_; ++column) {
      program.hessian.ForColumn(column, [&](int32_t other, double value) {
        if (other < column) NoteEntry(other, column, value);
      });
      program.matrix.ForColumn(column, [&](int32_t row, double value) { NoteEntry(columns_ + row, column, value); });
    }
  }

  ProgramLayout Cut(const std::function<void(ProgramPart)>& take) {
    const Vector weights = BarrierWeights(program_);
    ProgramLayout layout{columns_,      program_.Rows(), program_.IsLinear(),
                         OwnProgram(0), members_[0],     Gather(weights, members_[0])};
    layout.root.constant = program_.constant;
    for (int32_t group = 1; group < std::ssize(members_); ++group) {
      std::vector<SparseEntry> entries = std::move(borders_[group]);
      std::vector<int32_t>& links = layout.links.emplace_back();
      for (const SparseEntry& entry : entries) links.push_back(entry.column);
      std::ranges::sort(links);
      links.erase(std::unique(links.begin(), links.end()), links.end());
      links.shrink_to_fit();
      const auto links_before = [&](int32_t index) {
        return static_cast<int32_t>(std::ranges::lower_bound(links, index) - links.begin());
      };
      for (SparseEntry& entry : entries) entry.column = links_before(entry.column);
      const auto size = static_cast<int32_t>(members_[group].size());
      take({OwnProgram(group), SparseMatrix::FromEntries(size, static_cast<int32_t>(links.size()), entries),
            links_before(layout.root.Columns()), Gather(weights, members_[group])});
      layout.part_indices.push_back(std::move(members_[group]));
    }
    return layout;
  }

 private:
  void NoteEntry(int32_t first, int32_t second, double value) {
    if (groups_[first] == groups_[second]) return;
    if (groups_[first] == 0) std::swap(first, second);
    if (groups_[second] != 0) throw SystemError("an entry joins two of the program's blocks");
    borders_[groups_[first]].push_back({positions_[first], positions_[second], value});
  }

  QuadraticProgram OwnProgram(int32_t group) const {
    std::vector<int32_t> columns;
    std::vector<int32_t> rows;
    for (const int32_t index : members_[group]) {
      index < columns_ ? columns.push_back(index) : rows.push_back(index - columns_);
    }
    const auto count = static_cast<int32_t>(columns.size());
    const auto within = [&](const SparseMatrix& source, int32_t first_index, int32_t first_position, size_t height) {
      SparseMatrix own = SparseMatrix::Zero(static_cast<int32_t>(height), 0);
      for (const int32_t column : columns) {
        source.ForColumn(column, [&](int32_t row, double value) {
          if (groups_[first_index + row] == group) own.Add(positions_[first_index + row] - first_position, value);
        });
        own.EndColumn();
      }
      return own;
    };
    return {0,
            Gather(program_.cost, columns),
            within(program_.hessian, 0, 0, columns.size()),
            within(program_.matrix, columns_, count, rows.size()),
            Gather(program_.row_lower, rows),
            Gather(program_.row_upper, rows),
            Gather(program_.lower, columns),
            Gather(program_.upper, columns)};
  }

  const QuadraticProgram& program_;
  int32_t columns_;
  // Per index: its group, and its place there.
  std::vector<int32_t> groups_;
  std::vector<int32_t> positions_;
  // Per group: its indices, and its entries in the root's indices.
  std::vector<std::vector<int32_t>> members_;
  std::vector<std::vector<SparseEntry>> borders_;
};

}  // namespace

ProgramLayout CutProgram(const QuadraticProgram& program, const BlockStructure& structure,
                         const std::function<void(ProgramPart)>& take) {
  return Cutter(program, structure).Cut(take);
}

}  // namespace cleave

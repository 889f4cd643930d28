#include "core/split/block_detection.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "core/base/error.h"
#include "core/io/program/decomposition_reader.h"
#include "tests/unit/scratch_directory.h"

namespace cleave {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr int32_t kLinking = BlockStructure::kLinking;
using Indices = std::vector<int32_t>;

// A sparsity pattern with a planted structure.
class Pattern {
 public:
  Indices AddColumns(int32_t count) {
    Indices added(count);
    for (int32_t& column : added) column = columns_++;
    return added;
  }
  void AddRow(const Indices& columns) {
    for (const int32_t column : columns) matrix_.push_back({rows_, column, 1});
    ++rows_;
  }
  void AddProduct(int32_t first, int32_t second) {
    hessian_.push_back({first, second, 1});
    hessian_.push_back({second, first, 1});
  }
  // A well-connected part, in which row i also has column i of `outside`.
  Indices AddPart(int32_t size, const Indices& outside = {}) {
    const Indices own = AddColumns(size);
    for (int32_t row = 0; row < size; ++row) {
      Indices columns = {own[row], own[(row + 1) % size]};
      for (int extra = 0; extra < 4; ++extra) columns.push_back(own[random_() % size]);
      if (row < std::ssize(outside)) columns.push_back(outside[row]);
      AddRow(columns);
    }
    return own;
  }

  QuadraticProgram Program(bool shuffled = false) {
    const auto order = [&](int32_t count) {
      Indices places(count);
      std::iota(places.begin(), places.end(), 0);
      if (shuffled) std::ranges::shuffle(places, random_);
      return places;
    };
    const auto moved = [](std::vector<SparseEntry> entries, const Indices& rows, const Indices& columns) {
      for (SparseEntry& entry : entries) entry = {rows[entry.row], columns[entry.column], 1};
      return SparseMatrix::FromEntries(static_cast<int32_t>(rows.size()), static_cast<int32_t>(columns.size()),
                                       entries);
    };
    const Indices columns = order(columns_);
    return {.hessian = moved(hessian_, columns, columns), .matrix = moved(matrix_, order(rows_), columns)};
  }

 private:
  int32_t rows_ = 0;
  int32_t columns_ = 0;
  std::vector<SparseEntry> matrix_;
  std::vector<SparseEntry> hessian_;
  std::mt19937 random_{1};
};

// Scenarios that share five columns, which have one row to themselves.
Pattern TwoStage(int32_t scenarios, int32_t size) {
  Pattern pattern;
  const Indices first_stage = pattern.AddColumns(5);
  pattern.AddRow(first_stage);
  for (int32_t scenario = 0; scenario < scenarios; ++scenario) pattern.AddPart(size, first_stage);
  return pattern;
}

// Periods that each pass three columns on to the next.
Pattern Staircase(int32_t periods) {
  Pattern pattern;
  Indices stock;
  for (int32_t period = 0; period < periods; ++period) {
    const Indices own = pattern.AddPart(60, stock);
    stock.assign(own.end() - 3, own.end());
  }
  return pattern;
}

struct Split {
  int32_t blocks = 1;
  int64_t linking_columns = 0;
  int64_t linking_rows = 0;
  // Rows and columns.
  int32_t largest_block = 0;
};

// Also checks the contract of BlockStructure.
Split Measure(const QuadraticProgram& program, const Detection& detection) {
  if (!detection.structure) return {};
  const auto& [blocks, column_blocks, row_blocks] = *detection.structure;
  int crossings = 0;
  for (int32_t column = 0; column < program.Columns(); ++column) {
    const int32_t own = column_blocks.at(column);
    const auto note = [&](int32_t block) { crossings += own != kLinking && block != kLinking && block != own; };
    program.matrix.ForColumn(column, [&](int32_t row, double) { note(detection.structure->row_blocks.at(row)); });
    program.hessian.ForColumn(column, [&](int32_t row, double) { note(detection.structure->column_blocks.at(row)); });
  }
  EXPECT_EQ(crossings, 0);
  EXPECT_GE(blocks, 2);
  Indices sizes(blocks);
  for (const Indices* labels : {&column_blocks, &row_blocks}) {
    for (const int32_t block : *labels) {
      if (block != kLinking) ++sizes.at(block);
    }
  }
  EXPECT_THAT(sizes, Each(testing::Gt(0)));
  return {blocks, std::ranges::count(column_blocks, kLinking), std::ranges::count(row_blocks, kLinking),
          std::ranges::max(sizes)};
}

Split Detect(const QuadraticProgram& program, std::optional<int> wanted) {
  return Measure(program, DetectBlocks(program, wanted, StopSignal()));
}

class Ordering : public testing::TestWithParam<bool> {};
INSTANTIATE_TEST_SUITE_P(Shuffled, Ordering, testing::Bool());

TEST_P(Ordering, FindsTheFirstStage) {
  const QuadraticProgram program = TwoStage(40, 30).Program(GetParam());
  const Detection detection = DetectBlocks(program, 8, StopSignal());
  EXPECT_EQ(detection.finding,
            "Split into 8 blocks, from 40 independent parts joined by 5 linking columns and 1 linking row.");
  EXPECT_EQ(Measure(program, detection).largest_block, 5 * 60);
}

TEST_P(Ordering, FindsAFirstStageThatIsNotDense) {
  for (const int32_t scenarios : {2, 3, 5}) {
    const Split split = Detect(TwoStage(scenarios, 200).Program(GetParam()), 8);
    EXPECT_EQ(split.blocks, scenarios);
    EXPECT_LE(split.linking_columns + split.linking_rows, 6);
  }
}

TEST_P(Ordering, FindsLinkingRowsAndColumnsTogether) {
  Pattern pattern;
  const Indices shared = pattern.AddColumns(2);
  Indices budget;
  for (int part = 0; part < 32; ++part) {
    const Indices own = pattern.AddPart(30, shared);
    budget.insert(budget.end(), own.begin(), own.begin() + 10);
  }
  pattern.AddRow(budget);
  const Split split = Detect(pattern.Program(GetParam()), 4);
  EXPECT_EQ(split.blocks, 4);
  EXPECT_EQ(split.linking_columns, 2);
  EXPECT_EQ(split.linking_rows, 1);
}

TEST_P(Ordering, CutsAStaircaseBetweenPeriods) {
  const Split split = Detect(Staircase(64).Program(GetParam()), 8);
  EXPECT_GE(split.blocks, 7);
  EXPECT_LE(split.linking_columns + split.linking_rows, 3 * 12);
  EXPECT_LE(split.largest_block, 12 * 120);
}

TEST_P(Ordering, KeepsPartsThatShareLinksTogether) {
  Pattern pattern;
  for (int family = 0; family < 4; ++family) {
    const Indices shared = pattern.AddColumns(3);
    for (int part = 0; part < 10; ++part) pattern.AddPart(30, shared);
  }
  const QuadraticProgram program = pattern.Program(GetParam());
  EXPECT_EQ(DetectBlocks(program, 4, StopSignal()).finding,
            "Split into 4 blocks, from 4 independent parts with no linking rows or columns.");
}

TEST_P(Ordering, FollowsTheHessian) {
  Pattern pattern;
  const int32_t hub = pattern.AddColumns(1)[0];
  for (int part = 0; part < 20; ++part) {
    for (const int32_t column : pattern.AddPart(20)) pattern.AddProduct(hub, column);
  }
  const Split split = Detect(pattern.Program(GetParam()), 4);
  EXPECT_EQ(split.blocks, 4);
  EXPECT_EQ(split.linking_columns, 1);
  EXPECT_EQ(split.linking_rows, 0);
}

TEST_P(Ordering, SplitsUnaskedOnlyWhatIsLargeAndHasManyParts) {
  EXPECT_EQ(Detect(TwoStage(400, 30).Program(GetParam()), std::nullopt).blocks, 4);
  EXPECT_EQ(Detect(TwoStage(40, 30).Program(GetParam()), std::nullopt).blocks, 1);
  EXPECT_EQ(Detect(TwoStage(3, 4000).Program(GetParam()), std::nullopt).blocks, 1);
  EXPECT_EQ(Detect(Staircase(200).Program(GetParam()), std::nullopt).blocks, 1);
}

TEST(BlockDetection, SaysWhyAProgramStaysWhole) {
  Pattern pattern;
  const Indices columns = pattern.AddColumns(30);
  for (int row = 0; row < 30; ++row) pattern.AddRow(columns);
  const Detection detection = DetectBlocks(pattern.Program(), 4, StopSignal());
  EXPECT_FALSE(detection.structure);
  EXPECT_THAT(detection.finding, HasSubstr("30 rows and 30 columns"));
  EXPECT_EQ(Detect(TwoStage(40, 30).Program(), 1).blocks, 1);
}

TEST(BlockDetection, GivesAValidStructureForAnyPattern) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 500; ++trial) {
    Pattern pattern;
    const auto columns = static_cast<int32_t>(pattern.AddColumns(trial % 40).size());
    const auto column = [&] { return static_cast<int32_t>(random() % columns); };
    Indices row_blocks(random() % 30);
    for (int32_t& block : row_blocks) {
      Indices row(columns == 0 ? 0 : random() % 4);
      std::ranges::generate(row, column);
      pattern.AddRow(row);
      block = static_cast<int32_t>(random() % 5) - 1;
    }
    for (int product = 0; product < columns * (trial % 3) / 3; ++product) pattern.AddProduct(column(), column());
    const QuadraticProgram program = pattern.Program();
    for (const int wanted : {2, 5, 1'000'000'000}) EXPECT_LE(Detect(program, wanted).blocks, wanted);
    EXPECT_LE(Measure(program, BlocksFromRows(program, row_blocks)).blocks, 4);
  }
}

TEST(BlockDetection, Stops) {
  StopSignal stop;
  stop.Cancel();
  EXPECT_THROW(DetectBlocks(Staircase(8).Program(), 4, stop), Stopped);
}

TEST(BlocksFromRows, PlacesColumnsByTheirRowsAndProducts) {
  Pattern pattern;
  pattern.AddColumns(7);
  pattern.AddRow({0, 1, 2});
  pattern.AddRow({2, 3, 4});
  pattern.AddRow({0, 4, 5});
  pattern.AddRow({2});
  pattern.AddProduct(1, 3);
  pattern.AddProduct(1, 4);
  pattern.AddProduct(4, 6);
  const Detection detection = BlocksFromRows(pattern.Program(), {3, 7, kLinking, 9});
  ASSERT_TRUE(detection.structure);
  EXPECT_THAT(detection.structure->column_blocks, ElementsAre(0, kLinking, kLinking, 1, 1, kLinking, 1));
  EXPECT_THAT(detection.structure->row_blocks, ElementsAre(0, 1, kLinking, kLinking));
  EXPECT_THAT(BlocksFromRows(pattern.Program(), {0, 0, kLinking, 1}).finding, HasSubstr("only one block"));
}

TEST(BlocksFromRows, SpreadsManyColumnsOfLinkingRowsOverTheBlocks) {
  Pattern pattern;
  pattern.AddRow(pattern.AddColumns(1));
  pattern.AddRow(pattern.AddColumns(1));
  pattern.AddRow(pattern.AddColumns(1000));
  const QuadraticProgram program = pattern.Program();
  const Split split = Measure(program, BlocksFromRows(program, {0, 1, kLinking}));
  EXPECT_EQ(split.linking_columns, 0);
  EXPECT_EQ(split.largest_block, 502);
}

Indices Read(std::string_view text) {
  const ScratchDirectory directory;
  return ReadDecomposition(directory.Write("plan.dec", text), {"a", "b", "c d", "block", "e"}, StopSignal());
}

TEST(DecompositionReader, ReadsEachSpelling) {
  for (const char* text : {
           "\\ A plan\nPRESOLVED\n0\nNBLOCKS\n2\nBLOCK 1\na\nblock\nBLOCK 2\nc d\nMASTERCONSS\nb\n",
           "\xEF\xBB\xBFnblocks 2\r\nblock 1\r\n c d \r\n\r\nBlockConss 0 \\ first\r\na block",
           "CONSDEFAULTMASTER 0 NBLOCKS 3\nMASTERCONS b e\nBLOCK\n1\na\nblock\nBLOCK 2\nc d\nBLOCK 3\n",
       }) {
    EXPECT_THAT(Read(text), ElementsAre(0, kLinking, 1, 0, kLinking)) << text;
  }
}

TEST(DecompositionReader, NamesTheLineAndTheCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"NBLOCKS 1\nBLOCK 1\nA\n", ":3: the model has no constraint named \"A\""},
      {"NBLOCKS 1\nBLOCK 1\na\nMASTERCONSS\na\n", ":5: the row \"a\" was already listed on line 3"},
      {"NBLOCKS 2\nBLOCK 3\n", ":2: there is no block 3"},
      {"NBLOCKS 2\nBLOCK 1\nBLOCK 1\n", ":3: block 1 was already given on line 2"},
      {"NBLOCKS 2\nBLOCK 0\nBLOCK 2\n", ":3: NBLOCKS is 2, so there cannot be both"},
      {"NBLOCKS 2000000000\nBLOCK 1\na\n", ":1: NBLOCKS is 2000000000, but the file has 1 BLOCK section"},
      {"NBLOCKS\n-2\n", ":2: NBLOCKS needs a whole number"},
      {"NBLOCKS 1\nBLOCK", ":2: the file ends where BLOCK needs a number"},
      {"NBLOCKS 1\nNBLOCKS 1\n", ":2: NBLOCKS was already given on line 1"},
      {"BLOCK 1\n", ":1: NBLOCKS must come before"},
      {"PRESOLVED 0\n", ":1: the file ends without NBLOCKS"},
      {"PRESOLVED\n1\n", ":2: PRESOLVED 1 describes"},
      {"CONSDEFAULTMASTER 0\nNBLOCKS 1\nBLOCK 1\na\n", ":1: CONSDEFAULTMASTER 0 needs every row"},
      {"NBLOCKS 1\nBLOCK 1\nLINKINGVARS\nx\n", ":3: the section LINKINGVARS is not supported"},
      {"NBLOCKS 1\na\n", ":2: expected a section"},
  };
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { Read(bad.first); }, ThrowsMessage<InputError>(HasSubstr(std::string("plan.dec") + bad.second)));
  }
}

}  // namespace
}  // namespace cleave

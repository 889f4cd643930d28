#include "core/io/split/split_reader.h"

#include <gmock/gmock.h>

#include "core/base/error.h"
#include "core/io/split/matrix_file.h"
#include "tests/unit/scratch_directory.h"

namespace cleave {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

using Rows = std::vector<Vector>;

Rows RowsOf(const SparseMatrix& matrix) {
  Rows rows(matrix.rows, Vector(matrix.columns));
  for (int32_t column = 0; column < matrix.columns; ++column) {
    matrix.ForColumn(column, [&](int32_t row, double value) { rows[row][column] = value; });
  }
  return rows;
}

std::string Npy(const std::string& type, const std::string& order, const std::string& shape, const std::string& data) {
  const std::string header = "{'descr': '" + type + "', 'fortran_order': " + order + ", 'shape': " + shape + ", }\n";
  return "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' + header + data;
}

class SplitReader : public testing::Test {
 protected:
  SplitProblem Read(std::string_view text) { return ReadSplitProblem(directory_.Write("job.json", text), {}, stop_); }

  Rows ReadMatrix(const std::string& name, std::string_view contents) {
    std::vector<std::string> warnings;
    return RowsOf(ReadMatrixFile({directory_.Write(name, contents), stop_, warnings}).matrix);
  }

  void ExpectBadMatrix(const std::string& name, std::string_view contents, const std::string& message) {
    EXPECT_THAT([&] { ReadMatrix(name, contents); }, ThrowsMessage<InputError>(HasSubstr(message)));
  }

  void ExpectBad(std::string_view text, const std::string& message) {
    EXPECT_THAT([&] { Read(text); }, ThrowsMessage<InputError>(HasSubstr(message)));
  }

  void ExpectBadBlock(const std::string& keys, const std::string& message) {
    ExpectBad("{\"A\": 1, \"x\": [\n{" + keys + "}]}", message);
  }

  ScratchDirectory directory_;
  StopSignal stop_;
};

TEST_F(SplitReader, ReadsMatricesNumbersAndFiles) {
  directory_.Write("design.mtx", "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 1 2\n3 2 -1\n");
  const SplitProblem problem = Read(R"({
    "x": [{"function": "least-squares", "matrix": "design.mtx", "vector": [1, 2, 3]}],
    "z": [{"function": "l1", "size": 2, "weight": 0.1}],
    "A": [[1, -1, 0], [0, 1, -1]], "B": -1, "c": 0})");
  EXPECT_EQ(problem.x_blocks, 1);
  EXPECT_EQ(RowsOf(problem.coupling), (Rows{{1, -1, 0, -1, 0}, {0, 1, -1, 0, -1}}));
  EXPECT_THAT(problem.right_side, ElementsAre(0, 0));
  EXPECT_EQ(RowsOf(problem.functions[0].parameters[0].value), (Rows{{2, 0, 0}, {0, 0, 0}, {0, -1, 0}}));
  EXPECT_EQ(RowsOf(problem.functions[1].parameters[0].value), (Rows{{0.1}, {0.1}}));
  EXPECT_EQ(problem.functions[1].place, "z-block 1");
}

TEST_F(SplitReader, WritesConsensusAsRowsAndSuppliesZ) {
  const SplitProblem problem =
      Read(R"({"x": [{"function": "l1"}, {"function": "box", "lower": [null, 1]}], "coupling": "consensus"})");
  EXPECT_EQ(RowsOf(problem.coupling),
            (Rows{{1, 0, 0, 0, -1, 0}, {0, 1, 0, 0, 0, -1}, {0, 0, 1, 0, -1, 0}, {0, 0, 0, 1, 0, -1}}));
  EXPECT_EQ(RowsOf(problem.functions[1].parameters[0].value), (Rows{{-kInfinity}, {1}}));
  EXPECT_EQ(problem.functions[2].name, "zero");
  EXPECT_EQ(problem.functions[2].size, 2);
}

TEST_F(SplitReader, TakesAMissingSizeFromTheCoupling) {
  const SplitProblem problem = Read(
      R"({"x": [{"function": "zero", "size": 1}, {"function": "custom:mine", "p": [1, 2]}], "A": [1, 2, 3], "c": 4})");
  EXPECT_EQ(problem.functions[1].size, 2);
  EXPECT_EQ(RowsOf(problem.coupling), (Rows{{1, 2, 3}}));
  EXPECT_THAT(problem.right_side, ElementsAre(4));
}

TEST_F(SplitReader, ReadsModels) {
  directory_.Write("plant.lp", "max\n 2 a + 3 b\nst\n r: a + b <= 1\nend\n");
  const SplitProblem problem = Read(R"({"coupling": "consensus", "x": [
    {"function": "model", "file": "plant.lp", "shared": ["b", "a"], "weight": 0.5},
    {"function": "model", "file": "plant.lp", "shared": ["a", "b"]}]})");
  const SharedProgram model = problem.functions[0].model.value_or(SharedProgram());
  EXPECT_THAT(model.shared, ElementsAre(1, 0));
  EXPECT_THAT(model.program.cost, ElementsAre(-1, -1.5));
  EXPECT_THAT(problem.warnings, ElementsAre(HasSubstr("plant.lp is a maximisation")));
  ExpectBadBlock(R"("function": "model", "file": "plant.lp", "shared": ["c"])", "plant.lp has no variable \"c\"");
  ExpectBadBlock(R"("function": "model", "file": "plant.lp", "shared": ["a", "a"])", "\"a\" is shared twice");
}

TEST_F(SplitReader, NamesThePlaceOfAFaultInABlock) {
  ExpectBadBlock(R"("function": "lasso")",
                 "job.json:2: x-block 1: unknown function \"lasso\"; the built-in ones are zero");
  ExpectBadBlock(R"("function": "l1", "wieght": 1)", "unknown key \"wieght\"; l1 takes function, size, weight, vector");
  ExpectBadBlock(R"("function": "l1", "size": 1, "size": 1)", "\"size\" is given twice");
  ExpectBadBlock(R"("function": "l1")", "\"size\" is missing");
  ExpectBadBlock(R"("function": "l1", "size": 1.5)", "\"size\" should be a whole number");
  ExpectBadBlock("\"function\": \"l1\", \"size\": 1,\n\"weight\": -1\n", "job.json:3: x-block 1: \"weight\" cannot be");
  ExpectBadBlock(R"("function": "l1", "size": 2, "vector": [1])", "\"vector\" has 1 number, but the block's size is 2");
  ExpectBadBlock(R"("function": "l1", "vector": [1, null])", "entry 2 of \"vector\" should be a number");
  ExpectBadBlock(R"("function": "l1", "vector": [1e999])", "overflow");
  ExpectBadBlock(R"("function": "box", "upper": [Infinity])", "an absent bound is null");
  ExpectBadBlock(R"("function": "l1", "vector": "absent.npy")", "absent.npy: no such file");
  ExpectBadBlock(R"("function": "least-squares", "matrix": [[1], [2]], "vector": [1])", "\"matrix\" has 2 rows");
  ExpectBadBlock(R"("function": "least-squares", "matrix": [[1], [2, 3]])", "row 2 of \"matrix\"");
  ExpectBadBlock(R"("function": "quadratic", "matrix": [[2, 1], [0, 2]])", "should be symmetric");
  ExpectBadBlock(R"("function": "logistic", "vector": [1, 0, -1])", "both 0 and -1");
  ExpectBadBlock(R"("function": "ball", "size": 2, "radius": [1, 2])", "\"radius\" should be one number");
}

TEST_F(SplitReader, NamesAFaultInTheCoupling) {
  const std::string blocks = R"({"x": [{"function": "l1", "size": 2}], "z": [{"function": "l1", "size": 1}])";
  ExpectBad(blocks + "}", "either \"A\" or");
  ExpectBad(blocks + R"(, "A": [1, 1]})", "\"B\" is missing");
  ExpectBad(blocks + R"(, "A": [1, 1, 1], "B": 1})", "\"A\" has 3 columns, but the sizes of the x-blocks add up to 2");
  ExpectBad(blocks + R"(, "A": 1, "B": 1})", "\"B\" is a multiple of the identity, but z has size 1");
  ExpectBad(blocks + R"(, "A": [1, 1], "B": [[1], [1]]})", "\"B\" has 2 rows, but \"A\" has 1");
  ExpectBad(blocks + R"(, "A": [1, 1], "B": 1, "c": [1, 2]})", "\"c\" has 2 numbers, but \"A\" has 1 row");
  ExpectBad(blocks + R"(, "coupling": "consensus"})", "z has size 1, but consensus needs");
  ExpectBad(blocks + R"(, "coupling": "consensus", "c": 0})", "\"c\" cannot go with");
  ExpectBad("[]", "should be an object");
}

TEST_F(SplitReader, ReadsMatrixMarket) {
  const std::string banner = "%%MatrixMarket matrix ";
  EXPECT_EQ(ReadMatrix("m.mtx", banner + "array real general\n% note\n2 2\n1\n2\n3D0\n0\n"), (Rows{{1, 3}, {2, 0}}));
  EXPECT_EQ(ReadMatrix("m.mtx", banner + "array integer symmetric\n2 2\n1\n2\n3\n"), (Rows{{1, 2}, {2, 3}}));
  EXPECT_EQ(ReadMatrix("m.mtx", banner + "array real skew-symmetric\n3 3\n1\n2\n3\n"),
            (Rows{{0, -1, -2}, {1, 0, -3}, {2, 3, 0}}));
  EXPECT_EQ(ReadMatrix("m.mtx", banner + "coordinate pattern symmetric\r\n2 2 2\r\n1 1\r\n2 1"),
            (Rows{{1, 1}, {1, 0}}));
  const std::string general = banner + "coordinate real general\n2 2 1\n";
  ExpectBadMatrix("m.mtx", general + "0 1 1\n", "m.mtx:3: the row should be a whole number from 1 to 2");
  ExpectBadMatrix("m.mtx", general + "1 1 nan\n", "not a finite number");
  ExpectBadMatrix("m.mtx", general, "ends after 0 of its 1 entries");
  ExpectBadMatrix("m.mtx", general + "1 1 1\n2 2 1\n", "more entries");
  ExpectBadMatrix("m.mtx", banner + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "both sides");
  ExpectBadMatrix("m.mtx", banner + "array complex general\n", "should be real");
}

TEST_F(SplitReader, ReadsNpy) {
  EXPECT_EQ(ReadMatrix("m.npy", Npy("|i1", "False", "(2, 3)", "\1\2\3\4\5\xff")), (Rows{{1, 2, 3}, {4, 5, -1}}));
  EXPECT_EQ(ReadMatrix("m.npy", Npy("|u1", "True", "(2, 3)", "\1\2\3\4\5\xff")), (Rows{{1, 3, 5}, {2, 4, 255}}));
  EXPECT_EQ(ReadMatrix("m.npy", Npy(">f4", "False", "(1,)", "\xbf\xc0\0\0"s)), (Rows{{-1.5}}));
  EXPECT_EQ(ReadMatrix("m.npy", Npy("<f2", "False", "()", "\0\x3e"s)), (Rows{{1.5}}));
  ExpectBadMatrix("m.npy", Npy("<f2", "False", "(1,)", "\0\x7c"s), "inf in row 1, column 1");
  ExpectBadMatrix("m.npy", Npy("<f8", "False", "(100000, 100000)", ""), "cut short");
  ExpectBadMatrix("m.npy", Npy("<c16", "False", "(1,)", ""), "'<c16' are not supported");
  ExpectBadMatrix("m.npy", Npy("|u1", "False", "(1, 1, 1)", "\1"), "3 dimensions");
  ExpectBadMatrix("m.npy", "1,2\n", "not a .npy file");
}

TEST_F(SplitReader, WarnsOfLinesThatMayHaveBeenEntriesOfAVector) {
  directory_.Write("v.csv", "reading\nabout 1\n2\n\n3\n");
  EXPECT_THAT(Read(R"({"x": [{"function": "l1", "vector": "v.csv"}], "A": 1})").warnings,
              ElementsAre(HasSubstr("v.csv:2: this is skipped"), HasSubstr("v.csv:5: the blank line")));
}

TEST_F(SplitReader, ReadsCsv) {
  for (const char* text : {"1.5,0\n-2,3", "a,b\n1.5,0\n-2,3\n\n", "# note\n1.5 0\n-2 3\n", "Title\na;b\n1,5;0\n-2;3\n",
                           ",0,1\n0,1.5,0\n1,-2,3\n", "\"\",\"V1\",\"V2\"\n\"r\",1.5,0\n\"s\",-2,3\n"}) {
    EXPECT_EQ(ReadMatrix("m.csv", text), (Rows{{1.5, 0}, {-2, 3}})) << text;
  }
  ExpectBadMatrix("m.csv", "1,2\n3\n", "m.csv:2: the row has 1 cell, but the row on line 1 has 2");
  ExpectBadMatrix("m.csv", "1,x\n3,4\n", "m.csv:1: column 2: \"x\" is not a number");
  ExpectBadMatrix("m.csv", "1\n#N/A\n", "missing value");
  ExpectBadMatrix("m.csv", "#N/A\n1\n", "missing value");
  ExpectBadMatrix("m.csv", "a,b\n", "no numbers");
}

}  // namespace
}  // namespace cleave

#include "core/io/program/program_reader.h"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <zlib.h>

#include <random>
#include <thread>

#include "core/base/error.h"
#include "tests/unit/scratch_directory.h"

namespace cleave {
namespace {

using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

// "sense constant | column cost [bounds] row=value *column=hessian ... | row [bounds]", with the objective as it is
// stored, and then each warning on a line of its own.
std::string Describe(const ProgramModel& model) {
  const QuadraticProgram& program = model.program;
  EXPECT_NO_THROW(program.Validate());
  std::string text = fmt::format("{} {}", model.maximize ? "max" : "min", program.constant + 0.0);
  for (int32_t column = 0; column < program.Columns(); ++column) {
    text += fmt::format(" | {} {} [{},{}]", model.column_names[column], program.cost[column] + 0.0,
                        program.lower[column], program.upper[column]);
    program.matrix.ForColumn(
        column, [&](int32_t row, double value) { text += fmt::format(" {}={}", model.row_names[row], value); });
    program.hessian.ForColumn(
        column, [&](int32_t row, double value) { text += fmt::format(" *{}={}", model.column_names[row], value); });
  }
  for (int32_t row = 0; row < program.Rows(); ++row) {
    text += fmt::format(" | {} [{},{}]", model.row_names[row], program.row_lower[row], program.row_upper[row]);
  }
  for (const std::string& warning : model.warnings) text += "\n" + warning;
  return text;
}

class ProgramReaderTest : public testing::Test {
 protected:
  // The description of the model, or the error, with "@" for the path.
  static std::string ReadPath(const std::string& path, bool relax_integers = false) {
    std::string text;
    try {
      text = Describe(ReadProgram(path, {relax_integers}, StopSignal()));
    } catch (const InputError& error) {
      text = error.what();
    }
    for (size_t at = 0; (at = text.find(path)) != std::string::npos;) text.replace(at, path.size(), "@");
    return text;
  }
  // A new file each time, because some file systems wait for the disk when one is overwritten.
  std::string Write(const std::string& extension, std::string_view text) {
    return directory_.Write(std::to_string(++files_) + extension, text);
  }
  std::string Mps(std::string_view text, bool relax = false) { return ReadPath(Write(".mps", text), relax); }
  std::string Lp(std::string_view text, bool relax = false) { return ReadPath(Write(".lp", text), relax); }
  // `rest` starts on line 7.
  std::string MpsWith(const std::string& rest, bool relax = false) {
    return Mps("ROWS\n N c\n L r\nCOLUMNS\n x c 1 r 2\n y r 3\n" + rest + "ENDATA\n", relax);
  }
  // `rest` starts on line 4.
  std::string LpWith(const std::string& rest, bool relax = false) {
    return Lp("min\n x + y\nst\n" + rest + "\nend", relax);
  }

  ScratchDirectory directory_;
  int files_ = 0;
};

auto FailsAt(int line, const std::string& cause) {
  return AllOf(StartsWith(fmt::format("@:{}: ", line)), HasSubstr(cause));
}

auto Warns(const std::string& part, int line, const std::string& cause) {
  return AllOf(StartsWith("m"), HasSubstr(part), HasSubstr(fmt::format("\n@:{}: ", line)), HasSubstr(cause));
}

constexpr std::string_view kMps = R"(* max x + 2y - x^2 + xy - 2y^2
NAME  sample
OBJSENSE
    MAX
ROWS
 N  gain
 L  cap
 E  tie
COLUMNS
    x  gain  1    cap  1.0D1
    x  tie   1
    y  gain  2    tie  -1   $ a comment
RHS
    b  cap  4  tie  0.5
RANGES
    r  cap  3
BOUNDS
 UP b  x  7
 FR b  y
QUADOBJ
    x  x  -2
    x  y  1
    y  y  -4
ENDATA
)";
constexpr std::string_view kLp = R"(\ The same model
Maximize
 gain: x + 2y - [ 2 x^2 - 2 x * y
   + 4 y ^ 2 ] / 2
Subject  To
 cap: 1 <= 1e1 x <= 4  \ a comment
 tie: x + 1
   - y = 1.5
Bounds
 x <= 7
 y Free
End)";
constexpr std::string_view kSample =
    "max 0 | x -1 [0,7] cap=10 tie=1 *x=2 *y=-1 | y -2 [-inf,inf] tie=-1 *x=-1 *y=4 | cap [1,4] | tie [0.5,0.5]";

TEST_F(ProgramReaderTest, ChoosesTheFormatByExtensionOrContent) {
  EXPECT_EQ(ReadPath(directory_.Write("a.QPS", kMps)), kSample);
  EXPECT_THAT(ReadPath(directory_.Write("a.Lp.GZ", kMps)), FailsAt(1, "Minimize or Maximize"));
  EXPECT_THAT(ReadPath(directory_.Write("a.txt", "\n1,2\n")), FailsAt(2, "neither"));
  for (const std::string_view text : {kMps, kLp}) {
    const std::string zipped = directory_.path() / "model.gz";
    gzFile file = gzopen(zipped.c_str(), "wb");
    gzwrite(file, text.data(), text.size());
    gzclose(file);
    EXPECT_EQ(ReadPath(zipped), kSample);

    const std::string pipe = directory_.path() / std::to_string(text.size());
    ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
    const std::jthread writer([&] { std::ofstream(pipe) << text; });
    EXPECT_EQ(ReadPath(pipe), kSample);
  }
}

TEST_F(ProgramReaderTest, ReadsNamesAsUtf8) {
  EXPECT_EQ(Lp("\xEF\xBB\xBFmin\r\n\u2212caf\u00E9 +\u00A0y\r\nbounds\r\ncaf\xE9 <= 2\r\nend\r\n"),
            "min 0 | caf\u00E9 -1 [0,2] | y 1 [0,inf]");
}

TEST_F(ProgramReaderTest, MpsFixedFormatHasSpacesAndBlankNames) {
  EXPECT_EQ(Mps("ROWS\n N  cost\n G  row 1\n L  row 2     $ a comment\nCOLUMNS\n"
                "    my x      cost                1.   row 1               2.\n"
                "              row 2               3.\n"
                "RHS\n"
                "    set 1     row 1               4.\n"
                "              row 2               5.\n"
                "BOUNDS\n"
                " UP           my x                6.\nENDATA\n"),
            "min 0 | my x 1 [0,6] row 1=2 row 2=3 | row 1 [4,inf] | row 2 [-inf,5]");
  EXPECT_THAT(Mps("ROWS\n N  c\n L  r\nCOLUMNS\n    x r 2     c         1\n    y z       c         1\nENDATA\n"),
              FailsAt(6, "line 5 has another meaning"));
}

TEST_F(ProgramReaderTest, MpsFreeFormatHasAnyCaseAndIndentation) {
  EXPECT_EQ(Mps("objsense maximize\nrows\nn c\ng RHS\n  columns\nRHS\tc\t1\tRHS\t2\n$x RHS 1\nrhs\nRHS 3\n"
                "bounds\nup RHS 4\nmi $x\nendata"),
            "max 0 | RHS -1 [0,4] RHS=2 | $x 0 [-inf,inf] RHS=1 | RHS [3,inf]");
}

TEST_F(ProgramReaderTest, MpsRanges) {
  const auto row = [&](char type, std::string_view range) {
    return Mps(fmt::format("ROWS\n N c\n {} r\nCOLUMNS\n x r 1\nRANGES\n r {}\nRHS\n r 5\nENDATA\n", type, range));
  };
  for (const std::string_view range : {"2", "-2"}) {
    EXPECT_THAT(row('L', range), EndsWith("r [3,5]"));
    EXPECT_THAT(row('G', range), EndsWith("r [5,7]"));
  }
  EXPECT_THAT(row('E', "2"), EndsWith("r [5,7]"));
  EXPECT_THAT(row('E', "-2"), EndsWith("r [3,5]"));
  EXPECT_THAT(row('G', "0"), EndsWith("r [5,5]"));
  EXPECT_THAT(row('E', "1e20"), EndsWith("r [5,inf]"));
}

TEST_F(ProgramReaderTest, MpsBounds) {
  const std::pair<std::string, std::string> cases[] = {
      {" LO b x -1", "[-1,inf]"},    {" FX b x 2", "[2,2]"}, {" MI b x\n UP b x -1", "[-inf,-1]"},
      {" PL b x", "[0,inf]"},        {" UP b x 0", "[0,0]"}, {" UP b x -1\n LO b x -2", "[-2,-1]"},
      {" FR b x 0", "[-inf,inf]"},   {" BV b x", "[0,1]"},   {" LI b x 1\n UI b x 3", "[1,3]"},
      {" LO x -1e30", "[-inf,inf]"}, {" BV x 1", "[0,1]"},
  };
  for (const auto& [lines, bounds] : cases) {
    EXPECT_THAT(MpsWith("BOUNDS\n" + lines + "\n", true), HasSubstr("x 1 " + bounds)) << lines;
  }
}

TEST_F(ProgramReaderTest, MpsDisputedConventionsWarnOnce) {
  EXPECT_THAT(MpsWith("BOUNDS\n UP b x -1\n UP b y -2\n"),
              AllOf(Warns("y 0 [-inf,-2]", 8, "negative upper"), EndsWith("(and 1 similar case)")));
  EXPECT_THAT(MpsWith("OBJSENSE MAX\nRHS\n b c 4\n"), Warns("max 4 | x -1", 9, "constant -4"));
  EXPECT_THAT(MpsWith("RHS\n a r 1\n b r 2\n r 3\n"), Warns("r [-inf,1]", 9, "first set"));
  EXPECT_THAT(MpsWith("RHS\n a r 1 r 2\n"), Warns("r [-inf,2]", 8, "2 replaces 1"));
  EXPECT_THAT(MpsWith("RANGES\n a c 1\n"), Warns("r [-inf,0]", 8, "N row"));
  EXPECT_THAT(MpsWith("    z q 2     r         1\n"), Warns("| z q 2 0", 7, "fixed format"));
  EXPECT_THAT(MpsWith(" y r 4\n"), Warns("r=7", 7, "added up"));
  EXPECT_THAT(MpsWith(" x r 4\n"), Warns("r=6", 7, "comes again"));
  EXPECT_THAT(MpsWith("*SENSE:Maximize\n"), Warns("min 0", 7, "OBJSENSE"));
  EXPECT_THAT(MpsWith(" m 'MARKER' 'INTORG'\n z r 1\n m 'MARKER' 'INTEND'\n", true),
              Warns("z 0 [0,inf]", 8, "no bounds"));
  EXPECT_THAT(Mps("OBJNAME\n b\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nRHS\n a 3\nENDATA\n"),
              Warns("min 0 | x 2 [0,inf]\n", 4, "\"a\" is dropped"));
}

TEST_F(ProgramReaderTest, MpsQuadraticSections) {
  const std::string expected = "min 0 | x 1 [0,inf] r=2 *x=4 *y=1 | y 0 [0,inf] r=3 *x=1 | r [-inf,0]";
  EXPECT_EQ(MpsWith("QSECTION c\n x x 4\n y x 1\n"), expected);
  EXPECT_EQ(MpsWith("QMATRIX\n x x 4 y 1\n y x 1\n"), expected);
  EXPECT_THAT(MpsWith("QMATRIX\n x x 4 y 2\n"), Warns(expected, 7, "not symmetric"));
  EXPECT_THAT(MpsWith("QUADOBJ\n x x 1 x 3\n x y 1\n"), Warns(expected, 7, "repeats"));
  EXPECT_THAT(MpsWith("QUADOBJ\n x x 4 y 3\n y x -2\n"), Warns(expected, 7, "both orders"));
  EXPECT_THAT(MpsWith("QUADOBJ\n x y 1\n y x 1\n"), FailsAt(7, "belongs in QMATRIX"));
}

TEST_F(ProgramReaderTest, MpsErrorsGiveLineAndCause) {
  const std::tuple<std::string, int, std::string> cases[] = {
      {" z q\x1b 1\n", 7, "no row named \"q\\x1b\""},
      {" z r\n", 7, "pairs of row and value"},
      {" z r 1,5\n", 7, "\"1,5\" is not a number"},
      {" z r nan\n", 7, "not a number"},
      {" z r 1e999\n", 7, "not finite"},
      {" z r 1e308 r 1e308\n", 8, "overflow"},
      {"RHS\n b c inf\n", 8, "not finite"},
      {"RHS\n b r -1e30\n", 8, "of the row \"r\""},
      {"BOUNDS\n LO b x 2\n UP b x 1\n", 9, "of the variable \"x\""},
      {"BOUNDS\n LO b x 1e30\n", 8, "of the variable \"x\""},
      {"BOUNDS\n UP b z 1\n", 8, "no column named \"z\""},
      {"BOUNDS\n XX b x 1\n", 8, "type of bound"},
      {"BOUNDZ\n", 7, "not a section"},
      {"OBJSENSE\n UP\n", 8, "MAX or MIN"},
      {"ENDATA\nQMATRIX\n x x 1\n", 8, "after ENDATA"},
      {" m 'MARKER' 'INTORG'\n z r 1\n", 8, "--relax-integers"},
      {"BOUNDS\n BV b x\n", 8, "--relax-integers"},
      {"BOUNDS\n SC b x 1\n", 8, "semicontinuous"},
      {"SOS\n S1 SOS s 1\n", 8, "SOS"},
      {"INDICATORS\n IF r x 1\n", 8, "indicator"},
      {"QCMATRIX r\n x x 1\n", 8, "quadratic rows"},
      {"QSECTION r\n x x 1\n", 7, "quadratic rows"},
  };
  for (const auto& [rest, line, cause] : cases) EXPECT_THAT(MpsWith(rest), FailsAt(line, cause));
  EXPECT_THAT(Mps("ROWS\n N c\nCOLUMNS\n x c 1\n"), FailsAt(4, "ENDATA"));
  EXPECT_THAT(Mps("ROWS\n L r\n N r\n"), FailsAt(3, "already a row"));
}

TEST_F(ProgramReaderTest, LpObjectives) {
  EXPECT_EQ(Lp("MAXIMISE 3 - x - -2 x + 4\nS.T.\nEND"), "max -7 | x -1 [0,inf]");
  EXPECT_EQ(Lp("min\n obj:\nsuch that\n 2e1e1+x[1,-2]>=1\nend"),
            "min 0 | e1 0 [0,inf] c1=20 | x[1,-2] 0 [0,inf] c1=1 | c1 [1,inf]");
  EXPECT_THAT(Lp("min [x^2]\nend"), Warns("*x=2", 1, "no / 2"));
}

TEST_F(ProgramReaderTest, LpRows) {
  EXPECT_THAT(LpWith("x + 2 =< 5\n-x > -1e30\nc1: 3 >= y\n1-a: 4 >= x - 1 >= -4\ne: 0 >= -1\n-y == 2"),
              EndsWith("| c1_ [-inf,3] | c2 [-inf,inf] | c1 [-inf,3] | 1-a [-3,5] | e [-1,inf] | c6 [2,2]"));
  EXPECT_EQ(LpWith("bin + end >= 1\nmax: st\n + gen <= 2\nbounds\nbin <= 3\nend free"),
            "min 0 | x 1 [0,inf] | y 1 [0,inf] | bin 0 [0,3] c1=1 | end 0 [-inf,inf] c1=1 | st 0 [0,inf] max=1 | "
            "gen 0 [0,inf] max=1 | c1 [1,inf] | max [-inf,2]");
}

TEST_F(ProgramReaderTest, LpBounds) {
  const std::pair<std::string, std::string> cases[] = {
      {"x >= -Infinity", "[-inf,inf]"},   {"-inf <= x <= -1", "[-inf,-1]"},
      {"3 >= x >= 2", "[2,3]"},           {"x = 4", "[4,4]"},
      {"1 <= x\n-1 <= y", "[1,inf]"},     {"x <= +1e20", "[0,inf]"},
      {"x free\nbin\nx", "[0,1]"},        {"x = 1\nbinaries x", "[1,1]"},
      {"generals\nx y\nsemi", "[0,inf]"},
  };
  for (const auto& [lines, bounds] : cases) EXPECT_THAT(LpWith("bounds\n" + lines, true), HasSubstr("x 1 " + bounds));
  EXPECT_THAT(LpWith("bounds\nz <= 1"), Warns("z 0 [0,1]", 5, "neither"));
}

TEST_F(ProgramReaderTest, LpErrorsGiveLineAndCause) {
  const std::tuple<std::string, int, std::string> cases[] = {
      {"x y <= 1", 4, "found \"y\""},
      {"x >= 2 y\n+ x <= 3", 4, "row to end"},
      {"x >= y", 4, "variables on the left"},
      {"x <= 1;", 4, "lp_solve"},
      {"1.2.3 x <= 1", 4, "\"1.2.3\""},
      {"1 <= x >= 0", 4, "range"},
      {"2 <= x <= 1", 4, "of the row \"c1\""},
      {"a: x <= 1\na: y <= 1", 5, "already a row"},
      {"1e999 x <= 1", 4, "not finite"},
      {"x + inf <= 1", 4, "not finite"},
      {"nan x <= 1", 4, "a number"},
      {"bounds\nx <= -1", 5, "of the variable \"x\""},
      {"end\nx <= 1", 5, "after the End"},
      {"general\nx", 5, "--relax-integers"},
      {"x + [ y^2 ] <= 1", 4, "quadratic rows"},
      {"x = 1 -> y <= 1", 4, "indicator"},
      {"semi-continuous\nx", 4, "semicontinuous"},
      {"SOS\ns: S1:: x:1 y:2", 4, "SOS"},
  };
  for (const auto& [rest, line, cause] : cases) EXPECT_THAT(LpWith(rest), FailsAt(line, cause));
  EXPECT_THAT(Lp("min\n gen\nst\ngen >= 1\nend"), FailsAt(3, "right after the objective"));
  EXPECT_THAT(Lp("min x\nst\nx >= 1\n"), FailsAt(3, "cut short"));
}

TEST_F(ProgramReaderTest, ReadsAFileOfManyPieces) {
  constexpr int kSize = 20000;
  std::string text = "min\nst\n";
  for (int at = 0; at < kSize; ++at) text += fmt::format("x{}\n - x{} >= {}\n", at, at / 2, at);
  const ProgramModel model = ReadProgram(directory_.Write("a.lp", text + "end"), {}, StopSignal());
  EXPECT_EQ(model.program.Columns(), kSize);
  EXPECT_EQ(model.program.matrix.Size(), 2 * (kSize - 1));
  EXPECT_EQ(model.program.row_lower.back(), kSize - 1);
  EXPECT_THAT(Lp(text + "x y"), FailsAt(2 * kSize + 3, "found \"y\""));
}

TEST_F(ProgramReaderTest, DamagedFilesGiveAValidProgramOrALine) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    std::string text(trial % 2 == 0 ? kMps : kLp);
    const std::string moved = text.substr(random() % text.size(), 1 + trial % 7);
    text.replace(random() % text.size(), trial % 5, moved);
    EXPECT_THAT(trial % 2 == 0 ? Mps(text) : Lp(text), testing::AnyOf(StartsWith("m"), StartsWith("@:"))) << text;
  }
}

}  // namespace
}  // namespace cleave

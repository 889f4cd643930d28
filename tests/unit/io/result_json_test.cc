#include "core/io/json/result_json.h"

#include <gmock/gmock.h>

#include <cmath>

#include "core/base/error.h"

namespace cleave {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Every later release must still read this.
constexpr std::string_view kVersion1 = R"({"format_version": 1, "status": "time-limit", "objective": 0.1,
  "residuals": {"primal": 0, "dual": null, "gap": 1}, "tolerance": 1e-6, "method": "admm", "blocks": 2,
  "iterations": 3, "rounds": 4, "seconds": {"read": 0.5, "solve": 2}, "warnings": ["One."], "loss": "logistic",
  "alpha": 0.25, "l1_ratio": 1, "rows": 10, "classes": ["no", "yes"], "intercepts": [-1.5],
  "coefficients": [{"z\n\"": 0.30000000000000004, "a": 5e-324}]})";

TEST(ResultJson, ReadsVersion1AndWritesItBackWithoutLoss) {
  const Result result = ResultFromJson(ResultToJson(ResultFromJson(kVersion1, "first")), "second");
  EXPECT_EQ(result.status, Status::kTimeLimit);
  EXPECT_TRUE(std::isnan(result.residuals.dual));
  EXPECT_EQ(result.rounds, 4);
  EXPECT_EQ(result.fit->model.loss, Loss::kLogistic);
  EXPECT_THAT(result.fit->classes, ElementsAre("no", "yes"));
  EXPECT_THAT(result.fit->coefficients[0].names, ElementsAre("z\n\"", "a"));
  EXPECT_THAT(result.fit->coefficients[0].values, ElementsAre(0.1 + 0.2, 5e-324));
}

void ExpectRefusal(const std::string& json, const std::string& cause) {
  EXPECT_THAT([&] { ResultFromJson(json, "r.json"); }, testing::ThrowsMessage<InputError>(HasSubstr(cause)));
}

TEST(ResultJson, SaysWhyADocumentIsNoResult) {
  ExpectRefusal("{\n\n oops", "r.json: cannot be read as a result: parse error at line 3");
  ExpectRefusal("[]", "the document should be an object");
  ExpectRefusal(R"({"format_version": 99})", "format version is 99");
  ExpectRefusal(R"({"format_version": 1})", "\"status\" is missing");
  ExpectRefusal(std::string(1000, '['), "nested more than 64 deep");
}

}  // namespace
}  // namespace cleave

#include "core/methods/function_block.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/blocks/function_catalogue.h"
#include "core/methods/model_function.h"

namespace cleave {
namespace {

// The accuracy of a check's own solves, over the tolerance.
constexpr double kCheckAccuracy = 1e-4;
constexpr double kSupportAccuracy = 1e-12;
// With penalties this many times the check's own, a proximal step is the projection onto the domain.
constexpr double kProjectingPenalty = 1e24;
// How far rounding may leave a projection from a domain such as a ball. A box's is exact.
constexpr double kDomainRounding = 1e-9;

}  // namespace

Bytes FunctionBlock::Answer(const Task& task, const Monitor& monitor) {
  const StopSignal& stop = monitor.stop;
  if (function_ == nullptr) Build(stop);
  if (task.operation == DescribeFunction::kOperation)
    return Encode(Describe(RequestOf<DescribeFunction>(task).tolerance, stop));
  if (task.operation == ExamineFunction::kOperation) return Encode(Examine(RequestOf<ExamineFunction>(task), stop));
  if (task.operation == SupportFunction::kOperation) {
    Sample support{RequestOf<SupportFunction>(task).direction};
    ExpectSize(support.x);
    support.value = function_->Support(support.x, {kSupportAccuracy, stop});
    return Encode(support);
  }
  const auto request = RequestOf<StepFunction>(task);
  ExpectSize(request.target);
  ExpectSize(request.penalties);
  return Encode(Step(request.target, request.penalties, {request.accuracy, stop}));
}

void FunctionBlock::Build(const StopSignal& stop) {
  if (spec_.model) {
    auto model = std::make_unique<ModelFunction>(spec_, stop);
    model_ = model.get();
    function_ = std::move(model);
  } else {
    function_ = MakeFunction(spec_);
  }
  spec_.parameters.clear();
  spec_.model.reset();
}

void FunctionBlock::ExpectSize(const Vector& vector) const {
  if (std::ssize(vector) != spec_.size) {
    throw InputError("{}: a vector of {} does not match its size of {}", Printable(spec_.place),
                     Counted(std::ssize(vector), "number"), spec_.size);
  }
}

DescribeFunction::Reply FunctionBlock::Describe(double tolerance, const StopSignal& stop) {
  DescribeFunction::Reply reply{{spec_.size, function_->TakesUnevenPenalties(), function_->Curvature()}};
  if (!reply.traits.curvature.empty()) ExpectSize(reply.traits.curvature);
  Vector zero(spec_.size);
  reply.has_empty_domain = function_->Support(zero, {kSupportAccuracy, stop}) == -kInfinity;
  reply.is_unbounded = model_ != nullptr && !reply.has_empty_domain && model_->IsUnbounded({tolerance, stop});
  return reply;
}

Sample FunctionBlock::Step(const Vector& target, const Vector& penalties, const Function::Effort& effort) {
  Sample sample{Vector(spec_.size)};
  function_->Minimise(target, penalties, sample.x, effort);
  sample.value = function_->Value(sample.x);
  return sample;
}

FunctionCheck FunctionBlock::Examine(const ExamineFunction& request, const StopSignal& stop) {
  const auto& [x, prices, tolerance] = request;
  ExpectSize(x);
  ExpectSize(prices);
  const Function::Effort effort{kCheckAccuracy * tolerance, stop};
  const Vector penalties = CheckPenalties(x, prices, function_->TakesUnevenPenalties());
  if (model_ != nullptr) {
    return CheckFunction(x, prices, penalties, model_->Nearest(x, prices, effort), tolerance,
                         model_->ExactStep(x, prices, penalties, effort));
  }
  const Sample nearest = Step(x, Vector(x.size(), kProjectingPenalty * MaxNorm(penalties)), effort);
  Vector target = x;
  for (size_t at = 0; at < x.size(); ++at) target[at] += prices[at] / penalties[at];
  const double slack = spec_.name == "box" ? 0 : std::min(kDomainRounding, tolerance);
  return CheckFunction(x, prices, penalties, nearest, slack, Step(target, penalties, effort));
}

}  // namespace cleave

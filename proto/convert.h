// Conversion between messages and core types. A FromProto throws InputError where a message is malformed.
#pragma once

#include "cleave/v1/jobs.pb.h"
#include "core/model/job.h"
#include "proto/cluster_types.h"

namespace cleave {

v1::Options ToProto(const Options& options);
Options FromProto(const v1::Options& message);

v1::Progress ToProto(const Progress& progress);
Progress FromProto(const v1::Progress& message);

v1::BlockInfo ToProto(const BlockInfo& block);
BlockInfo FromProto(const v1::BlockInfo& message);

v1::JobInfo ToProto(const JobInfo& job);
JobInfo FromProto(const v1::JobInfo& message);

v1::WorkerInfo ToProto(const WorkerInfo& worker);
WorkerInfo FromProto(const v1::WorkerInfo& message);

// Without the plan and the blocks, which travel as payloads.
v1::SubmitRequest::Header ToProto(const JobSpec& spec);
JobSpec FromProto(const v1::SubmitRequest::Header& message);

// Throws InputError unless `peer`, a client or a worker, encodes jobs as this program does.
void ExpectJobFormat(int format, std::string_view peer);

}  // namespace cleave

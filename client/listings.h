// What `status`, `cancel`, `jobs` and `workers` print, as a table or as JSON.
#pragma once

#include <string>
#include <vector>

#include "proto/cluster_types.h"

namespace cleave {

std::string DescribeJob(const JobInfo& job, bool as_json);
std::string DescribeJobs(const std::vector<JobInfo>& jobs, bool as_json);
std::string DescribeWorkers(const std::vector<WorkerInfo>& workers, bool as_json);

}  // namespace cleave

// The server's data directory:
//
//   format                  the version of this layout, and the lock that keeps a second server out
//   jobs/ID/blocks/HASH     a block's contents, until the job ends
//   jobs/ID/progress        one Progress per iteration
//   jobs/ID/result.json     the result
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/base/file.h"
#include "core/model/progress.h"

namespace cleave {

class JobStore {
 public:
  // Creates the directory if need be, and removes what jobs without a result left in it.
  explicit JobStore(const std::filesystem::path& directory);

  // Makes room for a job and returns its id.
  std::string CreateJob() const;
  void RemoveJob(const std::string& job) const;
  void RemoveBlocks(const std::string& job) const;

  // These throw InputError for an id or hash that could name some other file.
  std::filesystem::path BlockPath(const std::string& job, const std::string& hash) const;
  std::filesystem::path ProgressPath(const std::string& job) const { return JobPath(job) / "progress"; }
  std::filesystem::path ResultPath(const std::string& job) const { return JobPath(job) / "result.json"; }

 private:
  std::filesystem::path JobPath(const std::string& job) const;

  std::filesystem::path jobs_;
  std::optional<File> lock_;
};

// The progress file. A long job's history stays on disk, and a watcher reads it at its own pace.
void AppendProgress(File& file, const Progress& progress);
std::vector<Progress> ReadProgress(const std::filesystem::path& path, int64_t first, int64_t count);

}  // namespace cleave

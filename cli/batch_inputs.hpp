// Which loops a batch's files and folders hold.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "loopfold/io.hpp"

namespace loopfold::cli {

struct Job {
  std::string path;
  std::string instance = {};
  std::shared_ptr<const Document> document = {};  ///< Set if the file had to be read already.
  std::function<Problem()> parsed = {};  ///< Set in its place for an instance of an SSP file.
};

struct Jobs {
  std::vector<Job> list;
  std::size_t skipped = 0;  ///< Files that are no loops.
};

/// In a fixed order, and each loop once. What cannot be read becomes a job, which then says why.
/// `output` is left out of folders.
Jobs find_jobs(const std::vector<std::string>& paths, const ReadOptions& reading,
               const std::string& output);

/// "file" or "file @instance".
std::string job_label(const Job& job);

/// Equal for all spellings of one path.
std::string job_key(const std::string& path, const std::string& instance);

/// Whether this is a machine file or a result, which share their extension with problems.
bool is_companion_json(const Document& document);

}  // namespace loopfold::cli

// Which loops a batch's files and folders hold. In a folder the extension decides. A file that is
// named is tried whatever its extension, unless it is one that `folder/*` brings along.
#include "batch_inputs.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "files.hpp"
#include "json_text.hpp"
#include "loopfold/text.hpp"

namespace loopfold::cli {
namespace {

namespace fs = std::filesystem;

bool is_companion_name(const fs::path& path) {
  const std::string name = lower_case(path.filename().string());
  const std::string stem = name.substr(0, name.find('.'));
  const bool paperwork =
      stem == "license" || stem == "licence" || stem == "copying" || stem == "readme";
  return name.ends_with("rm.xml") || (paperwork && !format_of_path(name));
}

class JobFinder {
 public:
  JobFinder(const ReadOptions& reading, const std::string& output)
      : reading_(reading), output_(output) {}

  Jobs find(const std::vector<std::string>& paths) {
    for (const std::string& path : paths) {
      std::error_code unreadable;
      if (path != "-" && fs::is_directory(path, unreadable)) {
        add_tree(path);
      } else if (is_companion_name(path) && fs::exists(path, unreadable)) {
        ++jobs_.skipped;
      } else {
        add_file(path);
      }
    }
    return std::move(jobs_);
  }

 private:
  /// Among other loops, DOT files are taken to be their pictures.
  void add_tree(const fs::path& folder) {
    has_other_loops_ = false;
    add_folder(folder);
    for (const std::string& path : std::exchange(graphs_, {})) {
      if (has_other_loops_) {
        ++jobs_.skipped;
      } else {
        add_file(path);
      }
    }
  }

  /// A machine file often lies beside the graphs.
  static bool is_companion_file(const fs::path& path) {
    try {
      return format_of_path(path.string()) == Format::json &&
             is_companion_json(read_document(path.string()));
    } catch (const Error&) {
      return false;
    }
  }

  /// Links to folders are not followed, since they may form a circle.
  void add_folder(const fs::path& folder) {
    std::error_code error;
    std::vector<fs::path> entries;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::end(entry);
         entry.increment(error)) {
      if (!entry->path().filename().string().starts_with('.')) {
        entries.push_back(entry->path());
      }
    }
    if (error) {
      jobs_.list.push_back({folder.string()});
    }
    std::ranges::sort(entries);
    for (const fs::path& entry : entries) {
      if (fs::is_directory(fs::symlink_status(entry, error))) {
        add_folder(entry);
      } else if (!looks_like_loop(entry)) {
        ++jobs_.skipped;
      } else if (format_of_path(entry.string()) == Format::dot) {
        graphs_.push_back(entry.string());
      } else {
        has_other_loops_ = has_other_loops_ || !is_companion_file(entry);
        add_file(entry.string());
      }
    }
  }

  [[nodiscard]] bool looks_like_loop(const fs::path& path) const {
    const std::optional<Format> format = format_of_path(path.string());
    std::error_code dangling;
    return format && format == reading_.format.value_or(*format) && !is_companion_name(path) &&
           !same_file(path.string(), output_) && (fs::is_regular_file(path, dangling) || dangling);
  }

  void add_file(const std::string& path) {
    if (!seen_.insert(job_key(path, "")).second) {
      return;
    }
    Job job{path, reading_.instance};
    std::vector<Instance> instances;
    const std::optional<Format> format = reading_.format ? reading_.format : format_of_path(path);
    if (job.instance.empty() && format.value_or(Format::ssp) == Format::ssp) {
      try {
        job.document = std::make_shared<const Document>(read_document(path));
        instances = parse_instances(*job.document, reading_);
      } catch (const std::exception&) {
        instances.clear();  // The job will meet the same error, and record it.
      }
    }
    if (instances.empty()) {
      jobs_.list.push_back(job);
    }
    for (const Instance& instance : instances) {
      jobs_.list.push_back({.path = path, .instance = instance.name, .parsed = instance.problem});
    }
  }

  const ReadOptions& reading_;
  const std::string& output_;
  std::set<std::string> seen_;
  Jobs jobs_;
  std::vector<std::string> graphs_;  ///< The DOT files of the folder in hand.
  bool has_other_loops_ = false;
};

}  // namespace

Jobs find_jobs(const std::vector<std::string>& paths, const ReadOptions& reading,
               const std::string& output) {
  return JobFinder(reading, output).find(paths);
}

std::string job_label(const Job& job) {
  return job.instance.empty() ? job.path : job.path + " @" + job.instance;
}

std::string job_key(const std::string& path, const std::string& instance) {
  // Records hold printable text, so the keys of jobs must be made from the same.
  const fs::path shown = printable(path);
  std::error_code error;
  const fs::path folder = fs::weakly_canonical(fs::absolute(shown, error).parent_path(), error);
  return (error ? shown : folder / shown.filename()).string() + '\n' + printable(instance);
}

bool is_companion_json(const Document& document) {
  const auto members = json_members(document.bytes);
  return !members.contains("operations") &&
         (members.contains("classes") || members.contains("status") ||
          members.contains("schedule") || members.contains("ii_lower_bound"));
}

}  // namespace loopfold::cli

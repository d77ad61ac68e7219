// Where a batch's records go. The output file is its own checkpoint: each record is appended by
// one write, so whatever ends the process, the whole lines are exactly the finished loops.
#include "batch_journal.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <iterator>

#include "extensions.hpp"
#include "output.hpp"
#include "request.hpp"

namespace loopfold::cli {
namespace {

RecordFormat record_format(const Arguments& arguments) {
  if (arguments.has("json") && arguments.has("csv")) {
    throw Error("choose one of --json and --csv");
  }
  if (arguments.has("json")) {
    return RecordFormat::json;
  }
  if (arguments.has("csv") || checked_format(arguments, {"json", "csv"}) == "csv") {
    const Options options = flag_options(arguments);
    return options.trip_count    ? RecordFormat::total_csv
           : options.unroll == 1 ? RecordFormat::csv
                                 : RecordFormat::unrolled_csv;
  }
  return arguments.has("output") ? RecordFormat::json : RecordFormat::text;
}

void require_same_trip_count(const std::string& path, const std::vector<Record>& records,
                             const Options& options) {
  const std::string asked = options.trip_count ? std::to_string(*options.trip_count) : "";
  for (const Record& record : records) {
    if (record.status != "error" && record.trip_count != asked) {
      throw Error(fmt::format("{}: cannot resume: it is from a batch {}", path,
                              record.trip_count.empty()
                                  ? "without --trip-count"
                                  : "with --trip-count " + record.trip_count));
    }
  }
}

}  // namespace

Journal::Journal(const Arguments& arguments)
    : path_(arguments.value("output") == "-" ? "" : arguments.value("output")),
      format_(record_format(arguments)),
      regular_(!path_.empty() && is_replaceable(path_)) {
  if (arguments.has("resume") && !regular_) {
    throw Error("--resume needs -o PATH, the file that holds the results so far");
  }
  if (!path_.empty()) {
    refuse_to_overwrite_inputs(arguments, path_);
    file_.emplace(path_, O_WRONLY | O_CREAT | O_APPEND, path_);
  }
  if (regular_) {
    claim_file(arguments);
  }
  if (bytes_ == 0) {
    write_whole(record_header(format_));
  }
}

void Journal::claim_file(const Arguments& arguments) {
  if (flock(file_->number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw Error(path_ + ": another batch is writing to it");
  }
  if (arguments.has("resume")) {
    std::ifstream stream(path_, std::ios::binary);
    const std::string text(std::istreambuf_iterator<char>(stream), {});
    std::optional<Records> records = stream ? read_records(format_, text) : std::nullopt;
    for (const RecordFormat other :
         {RecordFormat::csv, RecordFormat::unrolled_csv, RecordFormat::total_csv}) {
      if (!records && stream && is_csv(format_) && read_records(other, text)) {
        throw Error(fmt::format(
            "{}: cannot resume: it is from a batch {} {}", path_,
            other < format_ ? "without" : "with",
            std::max(other, format_) == RecordFormat::total_csv ? "--trip-count" : "--unroll"));
      }
    }
    if (!records) {
      throw Error(fmt::format("{}: cannot resume: it does not read as a batch's {}", path_,
                              is_csv(format_) ? "CSV" : "JSON Lines"));
    }
    require_same_trip_count(path_, records->list, flag_options(arguments));
    earlier_ = std::move(records->list);
    bytes_ = records->bytes;
  } else if (std::filesystem::file_size(path_) > 0 && !arguments.has("force")) {
    throw Error(path_ + ": already exists; add --resume to continue it, or --force to replace it");
  }
  if (ftruncate(file_->number(), static_cast<off_t>(bytes_)) != 0) {
    fail_to_write(path_);
  }
}

void Journal::append(const Job& job, const Outcome& outcome) {
  write_whole(write_record(format_, job, outcome));
}

void Journal::write_whole(const std::string& text) {
  if (!file_) {
    print(text);
  } else if (!write_all(file_->number(), text)) {
    const int cause = errno;
    if (regular_) {
      // Should this fail too, --resume drops the torn line.
      [[maybe_unused]] const int cut = ftruncate(file_->number(), static_cast<off_t>(bytes_));
    }
    write_all(STDOUT_FILENO, text);
    errno = cause;
    fail_to_write(path_);
  }
  bytes_ += text.size();
}

}  // namespace loopfold::cli

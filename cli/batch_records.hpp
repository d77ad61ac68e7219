// A batch's results as lines of text, JSON or CSV, and the way back for --resume.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "batch_inputs.hpp"

namespace loopfold::cli {

/// `unrolled_csv` has the factor in a further column, and `total_csv` the totals of a trip count
/// after it. Other runs keep the columns that scripts and files to resume already have.
enum class RecordFormat { text, json, csv, unrolled_csv, total_csv };

inline bool is_csv(RecordFormat format) { return format >= RecordFormat::csv; }

struct Outcome {
  Problem problem = {};
  std::optional<Result> result = {};  ///< Absent when `error` says why.
  std::string error = {};

  /// The result's status, or "error".
  [[nodiscard]] std::string status() const;
};

std::string record_header(RecordFormat format);
std::string write_record(RecordFormat format, const Job& job, const Outcome& outcome);

struct Record {
  std::string key;  ///< See `job_key`.
  std::string status;
  std::string trip_count;  ///< Empty without one, and after an error.
};

struct Records {
  std::vector<Record> list;
  std::size_t bytes = 0;  ///< Up to the end of the last whole line.
};

/// Passes over a torn last line. Absent if the text is not a batch's output in this format.
std::optional<Records> read_records(RecordFormat format, std::string_view text);

}  // namespace loopfold::cli

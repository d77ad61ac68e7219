// Where a batch's records go, one by one.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "batch_records.hpp"
#include "files.hpp"

namespace loopfold::cli {

class Journal {
 public:
  /// Opens the output and, with --resume, reads it. Throws `Error` rather than replace earlier
  /// results without --force, or share the file with another batch.
  explicit Journal(const Arguments& arguments);

  [[nodiscard]] RecordFormat format() const { return format_; }
  [[nodiscard]] const std::vector<Record>& earlier() const { return earlier_; }

  /// Throws `Error` or `ClosedPipe`. A file then ends with its last whole record.
  void append(const Job& job, const Outcome& outcome);

 private:
  void claim_file(const Arguments& arguments);
  void write_whole(const std::string& text);

  std::string path_;
  RecordFormat format_;
  std::optional<Descriptor> file_;
  std::vector<Record> earlier_;
  std::size_t bytes_ = 0;
  bool regular_ = false;
};

}  // namespace loopfold::cli

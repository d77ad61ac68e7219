// A batch's results as lines of text, JSON or CSV, and the way back for --resume. A record is
// whole only with its closing newline, so a kill in mid-write can always be told.
#include "batch_records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "json_text.hpp"
#include "loopfold/names.hpp"
#include "loopfold/text.hpp"
#include "search.hpp"

namespace loopfold::cli {
namespace {

constexpr std::string_view json_opening = R"({"file":)";
constexpr std::string_view csv_columns =
    "file,instance,name,status,ii,ii_lower_bound,objective,objective_value,objective_lower_bound,"
    "length,stages,method,seconds,reason";

/// A spreadsheet would run text that opens like a formula, unless an apostrophe comes first. Text
/// that opens with an apostrophe gets one too, so that the rule can be undone.
std::string csv_text(std::string_view text) {
  const std::string safe = printable(text);
  const std::size_t first = safe.find_first_not_of(' ');
  const bool marked = first != std::string::npos && safe.find_first_of("=+-@'") == first;
  std::string field = marked ? "'" : "";
  for (const char letter : safe) {
    field.append(letter == '"' ? 2 : 1, letter);
  }
  return safe.find_first_of("\",;") == std::string::npos ? field : '"' + field + '"';
}

std::vector<std::string> csv_fields(std::string_view line) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  char previous = 0;
  for (const char letter : line) {
    if (letter == '"') {
      fields.back() += !quoted && previous == '"' ? "\"" : "";
      quoted = !quoted;
    } else if (letter == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += letter;
    }
    previous = letter;
  }
  for (std::string& field : fields) {
    field.erase(0, field.starts_with('\'') ? 1 : 0);
  }
  return fields;
}

/// Without the newline.
std::string csv_record(const Job& job, const Outcome& outcome) {
  const std::string start = fmt::format("{},{},{},{}", csv_text(job.path), csv_text(job.instance),
                                        csv_text(outcome.problem.name), outcome.status());
  if (!outcome.result) {
    return fmt::format("{},,,,,,,,,,{}", start, csv_text(outcome.error));
  }
  const Result& result = *outcome.result;
  const auto figure = [&result](std::int64_t value) {
    return result.schedule ? std::to_string(value) : "";
  };
  return fmt::format("{},{},{},{},{},{},{},{},{},{:.6f},{}", start,
                     figure(result.schedule ? result.schedule->ii : 0), result.ii_lower_bound,
                     to_string(result.objective), figure(result.objective_value),
                     figure(result.objective_lower_bound), figure(result.length),
                     figure(result.stages), to_string(result.method), result.seconds,
                     csv_text(result.reason));
}

std::string csv_totals(const std::optional<Result>& result) {
  return result ? fmt::format(",{},{},{}", result->trip_count.value_or(0),
                              result->schedule ? std::to_string(result->total_cycles) : "",
                              result->total_cycles_lower_bound)
                : ",,,";
}

std::string json_record(const Job& job, const Outcome& outcome) {
  std::string line = fmt::format("{}{},", json_opening, json_string(printable(job.path)));
  if (!job.instance.empty()) {
    line += fmt::format(R"("instance":{},)", json_string(job.instance));
  }
  if (!outcome.result) {
    return line + R"("status":"error","error":)" + json_string(outcome.error) + "}\n";
  }
  return line + write_result(outcome.problem, *outcome.result, JsonLayout::one_line).substr(1);
}

std::string text_columns(const std::array<std::string, 5>& cells) {
  return fmt::format("{:<10} {:>12} {:>14} {:>8}  {}\n", cells[0], cells[1], cells[2], cells[3],
                     printable(cells[4]));
}

std::string text_record(const Job& job, const Outcome& outcome) {
  const std::string loop = job_label(job);
  if (!outcome.result) {
    return text_columns({"error", "", "", "", outcome.error});
  }
  const Result& result = *outcome.result;
  const std::string seconds = fmt::format("{:.3f}", result.seconds);
  if (!result.schedule) {
    return text_columns({outcome.status(), "", "", seconds, loop + ": " + result.reason});
  }
  const std::string ii =
      value_range(result.trip_count ? result.schedule->ii : result.ii_lower_bound,
                  result.schedule->ii) +
      (result.unroll == 1 ? "" : fmt::format("/{}", result.unroll));
  const std::string objective =
      result.trip_count
          ? value_range(result.total_cycles_lower_bound, result.total_cycles) + " cycles"
          : value_range(result.objective_lower_bound, result.objective_value);
  return text_columns({outcome.status(), ii, objective, seconds,
                       result.rests_on_floating_point ? loop + ": " + result.reason : loop});
}

std::optional<Record> read_record(RecordFormat format, std::string_view line) {
  if (is_csv(format)) {
    const std::vector<std::string> fields = csv_fields(line);
    if (std::ssize(fields) != std::ranges::count(record_header(format), ',') + 1) {
      return std::nullopt;
    }
    return Record{job_key(fields[0], fields[1]), fields[3],
                  format == RecordFormat::total_csv ? fields[fields.size() - 3] : ""};
  }
  auto members = json_members(line);
  if (!members.contains("file") || !members.contains("status")) {
    return std::nullopt;
  }
  return Record{job_key(members["file"], members["instance"]), members["status"],
                members["trip_count"]};
}

}  // namespace

std::string Outcome::status() const {
  return std::string(result ? to_string(result->status) : "error");
}

std::string record_header(RecordFormat format) {
  if (format == RecordFormat::text) {
    return text_columns({"status", "II", "objective", "seconds", "loop"});
  }
  const char* const factor = format >= RecordFormat::unrolled_csv ? ",unroll" : "";
  const char* const totals =
      format == RecordFormat::total_csv ? ",trip_count,total_cycles,total_cycles_lower_bound" : "";
  return is_csv(format) ? fmt::format("{}{}{}\n", csv_columns, factor, totals) : "";
}

std::string write_record(RecordFormat format, const Job& job, const Outcome& outcome) {
  if (format == RecordFormat::text) {
    return text_record(job, outcome);
  }
  if (format >= RecordFormat::unrolled_csv) {
    return fmt::format("{},{}{}\n", csv_record(job, outcome),
                       outcome.result ? std::to_string(outcome.result->unroll) : "",
                       format == RecordFormat::total_csv ? csv_totals(outcome.result) : "");
  }
  return format == RecordFormat::csv ? csv_record(job, outcome) + "\n" : json_record(job, outcome);
}

std::optional<Records> read_records(RecordFormat format, std::string_view text) {
  const std::string header = record_header(format);
  const std::string_view opening = is_csv(format) ? header : json_opening;
  Records records;
  if (opening.starts_with(text) && (text.empty() || text != header)) {
    return records;
  }
  if (!text.starts_with(opening)) {
    return std::nullopt;
  }
  records.bytes = header.size();
  for (std::size_t end = text.find('\n', records.bytes); end != std::string_view::npos;
       end = text.find('\n', records.bytes)) {
    const std::optional<Record> record =
        read_record(format, text.substr(records.bytes, end - records.bytes));
    if (!record) {
      return std::nullopt;
    }
    records.list.push_back(*record);
    records.bytes = end + 1;
  }
  return records;
}

}  // namespace loopfold::cli

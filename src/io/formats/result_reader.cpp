// Reads a result file, ours or another tool's. Whether its numbers are right is the verifier's
// question, so the reader takes any that it can hold, and passes over keys that other tools add.
#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/json_certificate.hpp"
#include "io/formats/json_parts.hpp"
#include "io/formats/text.hpp"
#include "loopfold/io.hpp"
#include "solver/model/counters.hpp"
#include "solver/model/enum_names.hpp"

namespace loopfold {
namespace io {
namespace {

constexpr Range claimed{0, any_figure.most};

/// Matches a schedule's entries to the operations, and reports every misfit at once.
class ScheduleReader {
 public:
  ScheduleReader(const Source& source, const Problem& problem, const NameTable& operations)
      : source_(source), problem_(problem), operations_(operations) {}

  Schedule read(const JsonValue& root) {
    const std::size_t size = problem_.operations.size();
    schedule_ = {root.at("ii").integer(any_time), std::vector<Time>(size), std::vector<int>(size)};
    seen_.assign(size, false);
    for (const JsonValue& entry : root.at("schedule").elements()) {
      read_entry(entry);
    }
    if (misfit_count_ > misfits_.size()) {
      misfits_.push_back(fmt::format("and {} more like these", misfit_count_ - misfits_.size()));
    }
    note_missing(root.at("schedule"));
    if (!misfits_.empty()) {
      throw MismatchError(join(misfits_, "; "));
    }
    return std::move(schedule_);
  }

 private:
  static constexpr std::size_t most_misfits = 10;

  void read_entry(const JsonValue& entry) {
    constexpr int most = std::numeric_limits<int>::max();
    entry.expect_keys({"operation", "start", "alternative"});
    const std::string_view name = entry.at("operation").string();
    const Time start = entry.at("start").integer(any_time);
    const auto alternative = entry.find_integer("alternative", {-most, most});
    const auto index = operations_.find(name);
    if (!index) {
      note(entry, [&] { return operations_.unknown(name); });
      return;
    }
    if (seen_[*index]) {
      note(entry, [&] { return fmt::format("operation {} is scheduled twice", quote(name)); });
    } else if (!alternative && problem_.operations[*index].alternatives.size() > 1) {
      note(entry, [&] { return fmt::format("operation {} needs an 'alternative'", quote(name)); });
    }
    seen_[*index] = true;
    schedule_.starts[*index] = start;
    schedule_.alternatives[*index] = static_cast<int>(alternative.value_or(0));
  }

  /// A place and a suggestion each cost a pass over the input, so only the first few get them.
  template <typename Cause>
  void note(const JsonValue& entry, Cause cause) {
    if (++misfit_count_ <= most_misfits) {
      misfits_.push_back(source_.place(entry.offset()) + ": " + cause());
    }
  }

  void note_missing(const JsonValue& list) {
    std::vector<std::string_view> missing;
    for (std::size_t i = 0; i < seen_.size(); ++i) {
      if (!seen_[i]) {
        missing.emplace_back(problem_.operations[i].name);
      }
    }
    if (!missing.empty()) {
      misfits_.push_back(fmt::format("{}: the schedule is missing operation{} {}",
                                     source_.place(list.offset()), missing.size() > 1 ? "s" : "",
                                     quote_list(missing)));
    }
  }

  const Source& source_;
  const Problem& problem_;
  const NameTable& operations_;
  Schedule schedule_;
  std::vector<bool> seen_;
  std::vector<std::string> misfits_;
  std::size_t misfit_count_ = 0;
};

void read_schedule_claims(const Source& source, const JsonValue& root, const Problem& problem,
                          Result& result) {
  result.objective_value =
      root.find_integer("objective_value", claimed).value_or(Result::unclaimed);
  result.objective_lower_bound = root.find_integer("objective_lower_bound", any_figure).value_or(0);
  result.length = root.find_integer("length", claimed).value_or(Result::unclaimed);
  result.stages = root.find_integer("stages", claimed).value_or(Result::unclaimed);
  if (const auto live = root.find("max_live")) {
    const NameTable files("register file", problem.register_files);
    for (const JsonValue& peak : live->members()) {
      result.max_live.resize(problem.register_files.size(), Result::unclaimed);
      result.max_live[match_name(source, peak, peak.key(), files)] = peak.integer(claimed);
    }
  }
}

void read_labels(const JsonValue& root, Result& result) {
  if (const auto name = root.find("name")) {
    result.name = name->string();
  }
  if (const auto method = root.find("method")) {
    const auto& names = model::method_names;
    if (std::ranges::find(names, method->string()) != names.end()) {
      result.method = static_cast<Method>(method->choice(names));
    }
  }
  if (const auto status = root.find("status")) {
    result.status = static_cast<Status>(status->choice(model::status_names));
  }
  if (const auto objective = root.find("objective")) {
    result.objective = static_cast<Objective>(objective->choice(model::objective_names));
  }
  if (const auto reason = root.find("reason")) {
    result.reason = reason->string();
  }
  if (const auto seconds = root.find("seconds")) {
    result.seconds = seconds->real();
  }
  if (const auto mark = root.find("rests_on_floating_point")) {
    result.rests_on_floating_point = mark->boolean();
  }
}

/// Another tool may have `statistics` of its own. Ours are known by their `closed_by`.
std::optional<Statistics> read_statistics(const JsonValue& root) {
  const auto json = root.find("statistics");
  if (!json || json->type() != JsonType::object || !json->find("closed_by")) {
    return std::nullopt;
  }
  Statistics statistics{.closed_by = std::string(json->at("closed_by").string())};
  for (const model::Counter& counter : model::counters) {
    statistics.*counter.member = json->find_integer(counter.name, claimed).value_or(0);
  }
  return statistics;
}

Result read_result_json(const Source& source, const Problem& problem) {
  const JsonDocument document(source);
  const JsonValue root = document.root();
  require_version_1(root);
  if (root.find("operations") && !root.find("schedule")) {
    source.fail("this is a problem file, where a result file is needed");
  }
  root.expect_keys({"version", "name", "method", "status", "reason", "ii", "ii_lower_bound",
                    "objective", "objective_value", "objective_lower_bound", "length", "stages",
                    "max_live", "bounds", "certificate", "limits", "schedule", "seconds"});
  const NameTable operations("operation", problem.operations);
  Result result;
  if (root.find("ii") || root.find("schedule") || !root.find("status")) {
    result = bare_result(ScheduleReader(source, problem, operations).read(root));
    read_schedule_claims(source, root, problem, result);
  }
  read_labels(root, result);
  result.ii_lower_bound = root.find_integer("ii_lower_bound", any_figure).value_or(0);
  if (const auto bounds = root.find("bounds")) {
    bounds->expect_keys({"recurrence", "resource"});
    result.bounds = {bounds->find_integer("recurrence", any_figure).value_or(0),
                     bounds->find_integer("resource", any_figure).value_or(0)};
  }
  if (const auto certificate = root.find("certificate")) {
    result.certificate = read_certificate(source, *certificate, problem, operations);
  }
  result.limits = read_limits(root);
  result.statistics = read_statistics(root);
  return result;
}

}  // namespace

Result bare_result(Schedule schedule) {
  return {.status = Status::feasible,
          .schedule = std::move(schedule),
          .objective_value = Result::unclaimed,
          .length = Result::unclaimed,
          .stages = Result::unclaimed};
}

}  // namespace io

Result read_result(const std::string& path, const Problem& problem) {
  return parse_result(read_document(path), problem);
}

Result parse_result(const Document& document, const Problem& problem) {
  return io::read_result_json(io::Source(document), problem);
}

Result parse_result(std::string_view text, const Problem& problem) {
  return io::read_result_json(io::Source("", text), problem);
}

}  // namespace loopfold

// Reads a result file, ours or another tool's. Whether its numbers are right is the verifier's
// question, so the reader takes any that it can hold, and passes over keys that other tools add.
#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "io/formats/formats.hpp"
#include "io/formats/json_certificate.hpp"
#include "io/formats/json_parts.hpp"
#include "io/formats/json_schedule.hpp"
#include "io/names/counters.hpp"
#include "io/names/enum_names.hpp"
#include "loopfold/io.hpp"
#include "solver/model/restated.hpp"
#include "solver/model/validate.hpp"

namespace loopfold {
namespace io {
namespace {

constexpr Range claimed{0, any_figure.most};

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

// Another tool may use the keys that later releases added, for things of its own. So each is ours
// only where the file shows that it is.

std::optional<double> read_clock_period(const JsonValue& root, const Problem& problem) {
  if (problem.clock_period) {
    root.expect_keys({"clock_period"});
  }
  const auto period = root.find("clock_period");
  const bool matters =
      problem.clock_period || std::ranges::any_of(problem.operations, [](const Operation& one) {
        return one.delay_in > 0 || one.delay_out > 0;
      });
  if (!period || (!matters && period->type() != JsonType::number)) {
    return std::nullopt;
  }
  const std::string fault = model::clock_period_fault(period->real());
  if (!fault.empty() && matters) {
    period->fail("'clock_period' " + fault);
  }
  return fault.empty() ? std::optional(period->real()) : std::nullopt;
}

bool is_count(const std::optional<JsonValue>& value, double least, double most) {
  return value && value->type() == JsonType::number && value->real() >= least &&
         value->real() <= most && value->real() == std::floor(value->real());
}

/// An unrolled schedule says which copy each entry is of.
int read_factor(const JsonValue& root) {
  const auto schedule = root.find("schedule");
  const std::vector<JsonValue> entries = schedule && schedule->type() == JsonType::array
                                             ? schedule->elements()
                                             : std::vector<JsonValue>{};
  const auto is_later_copy = [](const JsonValue& entry) {
    return entry.type() == JsonType::object && is_count(entry.find("copy"), 1, 1e18);
  };
  const bool is_ours = entries.empty() ? is_count(root.find("unroll"), 1, model::max_unroll)
                                       : std::ranges::any_of(entries, is_later_copy);
  return is_ours ? static_cast<int>(root.find_integer("unroll", {1, model::max_unroll}).value_or(1))
                 : 1;
}

/// Ours come with their lower bound.
void read_total(const JsonValue& root, Result& result) {
  if (root.find("total_cycles_lower_bound") && is_count(root.find("trip_count"), 1, 1e18)) {
    result.trip_count = root.at("trip_count").integer({1, model::max_time});
    result.total_cycles = root.find_integer("total_cycles", claimed)
                              .value_or(result.schedule ? Result::unclaimed : 0);
    result.total_cycles_lower_bound = root.at("total_cycles_lower_bound").integer(any_figure);
  }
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
  const int factor = read_factor(root);
  Result result;
  if (root.find("ii") || root.find("schedule") || !root.find("status")) {
    result = bare_result(read_schedule(source, root, problem, factor));
    read_schedule_claims(source, root, problem, result);
  }
  result.unroll = factor;
  result.clock_period = read_clock_period(root, problem);
  read_labels(root, result);
  read_total(root, result);
  result.ii_lower_bound = root.find_integer("ii_lower_bound", any_figure).value_or(0);
  if (const auto bounds = root.find("bounds")) {
    bounds->expect_keys({"recurrence", "resource"});
    result.bounds = {bounds->find_integer("recurrence", any_figure).value_or(0),
                     bounds->find_integer("resource", any_figure).value_or(0)};
  }
  if (const auto certificate = root.find("certificate")) {
    const std::optional<Problem> restated = model::restated(problem, result);
    const Problem& subject = restated ? *restated : problem;
    result.certificate =
        read_certificate(source, *certificate, subject, NameTable("operation", subject.operations));
  }
  result.limits = read_limits(root);
  result.statistics = read_statistics(root);
  return result;
}

}  // namespace

Result bare_result(Schedule schedule) {
  const int factor = schedule.unroll;
  return {.status = Status::feasible,
          .schedule = std::move(schedule),
          .objective_value = Result::unclaimed,
          .length = Result::unclaimed,
          .stages = Result::unclaimed,
          .unroll = factor};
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

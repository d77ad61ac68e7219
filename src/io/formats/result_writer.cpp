// Writes the result file, version 1, and a bound in the same style.
#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/json_certificate.hpp"
#include "io/formats/json_parts.hpp"
#include "io/formats/json_schedule.hpp"
#include "io/formats/json_writer.hpp"
#include "io/names/counters.hpp"
#include "loopfold/io.hpp"
#include "loopfold/names.hpp"
#include "solver/model/restated.hpp"

namespace loopfold {
namespace io {
namespace {

void write_figures(JsonObject& json, const Problem& problem, const Result& result) {
  json.unless("objective_value", result.objective_value, Result::unclaimed)
      .integer("objective_lower_bound", result.objective_lower_bound)
      .unless("length", result.length, Result::unclaimed)
      .unless("stages", result.stages, Result::unclaimed);
  JsonObject live;
  for (std::size_t i = 0; i < std::min(result.max_live.size(), problem.register_files.size());
       ++i) {
    live.unless(problem.register_files[i].name, result.max_live[i], Result::unclaimed);
  }
  json.raw("max_live", live.line());
}

/// `Claims` is a `Result` or a `Bound`.
template <typename Claims>
void write_grounds(JsonObject& json, const Problem& problem, const Claims& claims) {
  if (!claims.reason.empty()) {
    json.string("reason", claims.reason);
  }
  json.raw("bounds", JsonObject()
                         .integer("recurrence", claims.bounds.recurrence)
                         .integer("resource", claims.bounds.resource)
                         .line());
  if (claims.certificate) {
    json.raw("certificate", write_certificate(problem, *claims.certificate));
  }
}

void write_statistics(JsonObject& json, const std::optional<Statistics>& statistics) {
  if (!statistics) {
    return;
  }
  JsonObject object;
  object.string("closed_by", statistics->closed_by);
  for (const model::Counter& counter : model::counters) {
    object.integer(counter.name, *statistics.*counter.member);
  }
  json.raw("statistics", object.line());
}

}  // namespace

void write_fractional_period(JsonObject& owner, const std::optional<Ratio>& period) {
  if (period) {
    owner.raw("fractional_period", JsonObject()
                                       .integer("numerator", period->numerator)
                                       .integer("denominator", period->denominator)
                                       .line());
  }
}

void require_start_for_each(std::size_t operations, const Schedule& schedule) {
  if (schedule.starts.size() != operations) {
    throw MismatchError(fmt::format("the schedule has {} starts, and the problem {} operations",
                                    schedule.starts.size(), operations));
  }
}

}  // namespace io

std::string write_result(const Problem& problem, const Result& result, JsonLayout layout) {
  io::JsonObject json;
  json.integer("version", 1)
      .string("name", result.name)
      .string("method", to_string(result.method))
      .string("status", to_string(result.status));
  if (result.rests_on_floating_point) {
    json.boolean("rests_on_floating_point", true);
  }
  if (result.clock_period) {
    json.real("clock_period", *result.clock_period);
  }
  json.unless("unroll", model::unroll_factor(result), 1);
  if (result.schedule) {
    json.integer("ii", result.schedule->ii);
  }
  json.integer("ii_lower_bound", result.ii_lower_bound)
      .string("objective", to_string(result.objective));
  if (result.schedule) {
    io::write_figures(json, problem, result);
  }
  if (result.trip_count) {
    json.integer("trip_count", *result.trip_count)
        .unless("total_cycles", result.schedule ? result.total_cycles : Result::unclaimed,
                Result::unclaimed)
        .integer("total_cycles_lower_bound", result.total_cycles_lower_bound);
  }
  const auto restated = result.certificate ? model::restated(problem, result) : std::nullopt;
  io::write_grounds(json, restated ? *restated : problem, result);
  io::write_limits(json, result.limits);
  if (result.schedule) {
    json.raw("schedule", io::schedule_json(problem, *result.schedule, layout));
  }
  io::write_statistics(json, result.statistics);
  return json.real("seconds", result.seconds).file(layout);
}

std::string write_bound(const Problem& problem, const Bound& bound, JsonLayout layout) {
  io::JsonObject json;
  json.integer("version", 1)
      .string("name", bound.name)
      .string("method", to_string(bound.method))
      .integer("ii_lower_bound", bound.ii_lower_bound)
      .string("objective", to_string(bound.objective));
  if (bound.objective_lower_bound) {
    json.real("objective_lower_bound", *bound.objective_lower_bound);
  }
  if (bound.feasible) {
    json.boolean("feasible", *bound.feasible);
  }
  json.boolean("complete", bound.complete);
  io::write_grounds(json, problem, bound);
  io::write_fractional_period(json, bound.fractional_period);
  io::write_statistics(json, bound.statistics);
  return json.real("seconds", bound.seconds).file(layout);
}

}  // namespace loopfold

// The readers and writers of problems, one pair per format. Writers expect a valid problem.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "io/formats/source.hpp"
#include "loopfold/problem.hpp"
#include "loopfold/result.hpp"

namespace loopfold::io {

/// By `options.format`, or the extension, or else the content.
Format detect_format(const Source& source, const ReadOptions& options);

/// `clock_period` replaces the file's.
Problem read_json(const Source& source, std::optional<double> clock_period = {});
std::string write_json(const Problem& problem);

Problem read_dzn(const Source& source);
std::string write_dzn(const Problem& problem);

/// These two are in `src/io/graphml`, which the core leaves out.
/// Asks for the resource file only once the graph is known to be GraphML.
Problem read_graphml(const Source& graph, const std::function<Source()>& resource_file);
/// The path of the resource file that lies beside the graph.
std::string find_resource_file(const Source& graph);

/// `schedule` may be null. Reading is in `ssp.hpp`.
std::string write_ssp(const Problem& problem, const Schedule* schedule);

/// Throws `MismatchError` unless the schedule has this many starts.
void require_start_for_each(std::size_t operations, const Schedule& schedule);
/// A result that claims nothing but this schedule.
Result bare_result(Schedule schedule);

}  // namespace loopfold::io

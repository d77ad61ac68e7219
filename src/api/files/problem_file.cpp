// The public functions on problem files: they choose the format and leave the rest to its code.
#include <fmt/core.h>

#include <memory>
#include <utility>

#include "io/dot/dot.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/ssp.hpp"
#include "io/formats/text.hpp"
#include "io/listing/builder.hpp"
#include "loopfold/io.hpp"

namespace loopfold {
namespace io {
namespace {

Problem read_in_format(const Source& source, Format format, const ReadOptions& options) {
  switch (format) {
    case Format::json:
      return read_json(source, options.clock_period);
    case Format::dzn:
      return read_dzn(source);
    case Format::graphml:
      return read_graphml(source, [&] {
        const bool given = !options.resources.empty();
        return Source(read_document(given ? options.resources : find_resource_file(source)));
      });
    case Format::ssp: {
      const ssp::File file = ssp::parse(source);
      return ssp::read_instance(source, file, ssp::choose(source, file, options.instance),
                                options.clock_period);
    }
    case Format::listing:
      return listing::read(source, options.machine).problem;
    case Format::dot:
      break;
  }
  return dot::read(source, options.machine);
}

Problem named_and_validated(const Source& source, Problem problem,
                            std::optional<double> clock_period) {
  if (clock_period) {
    problem.clock_period = clock_period;
  }
  if (problem.name.empty()) {
    problem.name = source.stem();
  }
  try {
    validate(problem);
  } catch (const Error& error) {
    source.fail(error.what());
  }
  return problem;
}

Problem read_valid_problem(const Source& source, const ReadOptions& options) {
  const Format format = detect_format(source, options);
  Problem problem =
      named_and_validated(source, read_in_format(source, format, options), options.clock_period);
  if (format != Format::ssp && !options.instance.empty() && options.instance != problem.name) {
    source.fail(fmt::format("no instance {}: the file holds one loop, {}", quote(options.instance),
                            quote(problem.name)));
  }
  return problem;
}

void refuse_unrolled(const Schedule& schedule) {
  if (schedule.unroll != 1) {
    throw Error("SSP cannot hold an unrolled schedule, since it has one start per operation");
  }
}

std::optional<Result> carried_by(const Source& source, const ssp::File& file,
                                 const ssp::Instance& instance,
                                 std::optional<double> clock_period) {
  auto schedule = ssp::read_solution(source, file, instance, clock_period);
  return schedule ? std::optional(bare_result(std::move(*schedule))) : std::nullopt;
}

}  // namespace
}  // namespace io

Format detect_format(const Document& document, const ReadOptions& options) {
  return io::detect_format(io::Source(document), options);
}

Problem read_problem(const std::string& path, const ReadOptions& options) {
  const io::Source source(read_document(path), options.on_note);
  return io::read_valid_problem(source, options);
}

Problem parse_problem(const Document& document, const ReadOptions& options) {
  return io::read_valid_problem(io::Source(document, options.on_note), options);
}

Problem parse_problem(std::string_view text, const ReadOptions& options) {
  return io::read_valid_problem(io::Source("", text, options.on_note), options);
}

std::vector<Instance> parse_instances(const Document& document, const ReadOptions& options) {
  const auto source = std::make_shared<const io::Source>(document, options.on_note);
  if (io::detect_format(*source, options) != Format::ssp) {
    return {};
  }
  const auto file = std::make_shared<const io::ssp::File>(io::ssp::parse(*source));
  std::vector<Instance> instances;
  for (std::size_t i = 0; i < file->instances.size(); ++i) {
    const auto problem = [source, file, i, clock = options.clock_period] {
      return io::named_and_validated(
          *source, io::ssp::read_instance(*source, *file, file->instances[i], clock), clock);
    };
    const auto result = [source, file, i, clock = options.clock_period] {
      return io::carried_by(*source, *file, file->instances[i], clock);
    };
    const std::string& name = file->instances[i].name;
    instances.push_back({name.empty() ? source->stem() : name, problem, result});
  }
  return instances;
}

std::optional<Result> carried_result(const Document& document, const ReadOptions& options) {
  const io::Source source(document);
  if (io::detect_format(source, options) != Format::ssp) {
    return std::nullopt;
  }
  const io::ssp::File file = io::ssp::parse(source);
  return io::carried_by(source, file, io::ssp::choose(source, file, options.instance),
                        options.clock_period);
}

std::string write_problem(const Problem& problem, Format format) {
  validate(problem);
  switch (format) {
    case Format::json:
      return io::write_json(problem);
    case Format::dzn:
      return io::write_dzn(problem);
    case Format::ssp:
      return io::write_ssp(problem, nullptr);
    case Format::dot:
      return dot::write(problem);
    case Format::graphml:
    case Format::listing:
      break;
  }
  throw Error("GraphML and listings are only read, never written");
}

std::string write_ssp(const Problem& problem, const Schedule& schedule) {
  validate(problem);
  io::refuse_unrolled(schedule);
  io::require_start_for_each(problem.operations.size(), schedule);
  return io::write_ssp(problem, &schedule);
}

std::string write_ssp(const Document& document, const ReadOptions& options,
                      const Schedule& schedule) {
  const io::Source source(document);
  if (io::detect_format(source, options) == Format::ssp) {
    io::refuse_unrolled(schedule);
    const io::ssp::File file = io::ssp::parse(source);
    return io::ssp::replace_solution(source, file, io::ssp::choose(source, file, options.instance),
                                     options.clock_period, schedule);
  }
  return write_ssp(io::read_valid_problem(source, options), schedule);
}

}  // namespace loopfold

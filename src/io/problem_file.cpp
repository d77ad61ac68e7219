// The public functions on problem files: they choose the format and leave the rest to its code.
#include <fmt/core.h>

#include <utility>

#include "io/formats.hpp"
#include "io/text.hpp"
#include "loopfold/io.hpp"
#include "loopfold/listing.hpp"

namespace loopfold {
namespace io {
namespace {

Problem read_in_format(const Source& source, Format format, const ReadOptions& options) {
  switch (format) {
    case Format::json:
      return read_json(source);
    case Format::dzn:
      return read_dzn(source);
    case Format::graphml:
      return read_graphml(source, [&] {
        const bool given = !options.resources.empty();
        return Source(read_document(given ? options.resources : find_resource_file(source)));
      });
    case Format::ssp:
      return read_ssp(source, options.instance);
    case Format::listing:
      return parse_listing(Document{source.path(), std::string(source.text())}, options.machine)
          .problem;
    case Format::dot:
      break;
  }
  source.fail("DOT is only written, never read");
}

Problem read_valid_problem(const Source& source, const ReadOptions& options) {
  const Format format = detect_format(source, options);
  Problem problem = read_in_format(source, format, options);
  if (problem.name.empty()) {
    problem.name = source.stem();
  }
  if (format != Format::ssp && !options.instance.empty() && options.instance != problem.name) {
    source.fail(fmt::format("no instance {}: the file holds one loop, {}", quote(options.instance),
                            quote(problem.name)));
  }
  try {
    validate(problem);
  } catch (const Error& error) {
    source.fail(error.what());
  }
  return problem;
}

}  // namespace
}  // namespace io

Format detect_format(const Document& document, const ReadOptions& options) {
  return io::detect_format(io::Source(document), options);
}

Problem read_problem(const std::string& path, const ReadOptions& options) {
  const io::Source source(read_document(path));
  return io::read_valid_problem(source, options);
}

Problem parse_problem(const Document& document, const ReadOptions& options) {
  return io::read_valid_problem(io::Source(document), options);
}

Problem parse_problem(std::string_view text, const ReadOptions& options) {
  return io::read_valid_problem(io::Source("", text), options);
}

std::vector<std::string> list_instances(const Document& document, const ReadOptions& options) {
  const io::Source source(document);
  if (io::detect_format(source, options) != Format::ssp) {
    return {};
  }
  return io::ssp_instances(source);
}

std::optional<Result> carried_result(const Document& document, const ReadOptions& options) {
  const io::Source source(document);
  if (io::detect_format(source, options) != Format::ssp) {
    return std::nullopt;
  }
  auto schedule = io::read_ssp_solution(source, options.instance);
  return schedule ? std::optional(io::bare_result(std::move(*schedule))) : std::nullopt;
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
      return io::write_dot(problem);
    case Format::graphml:
    case Format::listing:
      break;
  }
  throw Error("GraphML and listings are only read, never written");
}

std::string write_ssp(const Problem& problem, const Schedule& schedule) {
  validate(problem);
  io::require_start_for_each(problem.operations.size(), schedule);
  return io::write_ssp(problem, &schedule);
}

std::string write_ssp(const Document& document, const ReadOptions& options,
                      const Schedule& schedule) {
  const io::Source source(document);
  if (io::detect_format(source, options) == Format::ssp) {
    return io::replace_ssp_solution(source, options.instance, schedule);
  }
  return write_ssp(io::read_valid_problem(source, options), schedule);
}

std::string extract_ssp(const Document& document, const ReadOptions& options) {
  const Problem problem = parse_problem(document, options);
  const std::optional<Result> carried = carried_result(document, options);
  return io::write_ssp(problem, carried ? &*carried->schedule : nullptr);
}

}  // namespace loopfold

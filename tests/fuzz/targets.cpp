// The libFuzzer targets; LOOPFOLD_FUZZ_TARGET names the one to run. Besides not crashing, a reader
// must either throw an `Error` that is safe to print, or give a problem that survives being
// written.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <numeric>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/encoding.hpp"
#include "io/formats/formats.hpp"
#include "io/listing/builder.hpp"
#include "loopfold/io.hpp"
#include "loopfold/verify.hpp"

namespace loopfold {
namespace {

void require(bool holds, const char* promise) {
  if (!holds) {
    throw std::logic_error(promise);
  }
}

/// For steps that must succeed once the input was accepted.
template <typename Step>
void must_succeed(Step step) {
  try {
    step();
  } catch (const Error& error) {
    throw std::logic_error(error.what());
  }
}

void require_printable(std::string_view message) {
  const auto is_control = [](char c) { return c >= 0 && c < ' '; };
  require(io::is_utf8(message) && std::ranges::none_of(message, is_control),
          "messages are safe to print");
}

Problem read_and_rewrite(std::string_view text, ReadOptions options) {
  options.on_note = require_printable;
  Problem problem = parse_problem(text, options);
  must_succeed([&] {
    require(parse_problem(write_problem(problem, Format::json)) == problem, "JSON round trip");
    const std::string dot = write_problem(problem, Format::dot);
    require(io::is_utf8(dot), "DOT is UTF-8");
    require(parse_problem(dot) == problem, "DOT round trip");
  });
  return problem;
}

void fuzz_json(std::string_view text) { read_and_rewrite(text, {.format = Format::json}); }

void fuzz_listing(std::string_view text) {
  // A fixed machine keeps the input from naming a file to open.
  read_and_rewrite(text, {.format = Format::listing, .machine = "st200"});
}

/// The input is a machine file followed by a listing, which starts at its `.machine` line.
void fuzz_machine(std::string_view text) {
  const std::size_t split = std::min(text.rfind(".machine"), text.size());
  const listing::Machine machine = listing::parse_machine(io::Source("", text.substr(0, split)));
  const io::Source code("", text.substr(split), require_printable);
  const Problem problem =
      listing::build(code, listing::syntax::parse(code, machine), machine).problem;
  must_succeed([&] {
    require(parse_problem(write_problem(problem, Format::json)) == problem, "JSON round trip");
  });
}

void fuzz_dot(std::string_view text) {
  read_and_rewrite(text, {.format = Format::dot, .machine = text.size() % 2 == 0 ? "" : "st200"});
}

void fuzz_dzn(std::string_view text) {
  const Problem problem = read_and_rewrite(text, {.format = Format::dzn});
  must_succeed([&] {
    require(parse_problem(write_problem(problem, Format::dzn)) == problem, "dzn round trip");
  });
}

void fuzz_ssp(std::string_view text) {
  const Document document{"", std::string(text)};
  ReadOptions options{.format = Format::ssp};
  const auto instances = parse_instances(document, options);
  options.instance = instances[text.size() % instances.size()].name;
  const Problem problem = read_and_rewrite(text, options);
  const std::size_t size = problem.operations.size();
  Schedule schedule{7, std::vector<Time>(size), std::vector<int>(size)};
  std::iota(schedule.starts.begin(), schedule.starts.end(), 0);
  must_succeed([&] {
    const Document solved{"", write_ssp(document, options, schedule)};
    require(carried_result(solved, options)->schedule->starts == schedule.starts,
            "the solution is carried");
    require(parse_problem(solved, options) == problem, "the problem is kept");
    require(std::ranges::is_permutation(
                parse_problem(write_problem(problem, Format::ssp)).operations, problem.operations),
            "SSP round trip");
  });
  carried_result(document, options);
}

/// The input is the graph followed by its resource file.
void fuzz_graphml(std::string_view text) {
  const std::size_t split = std::min(text.rfind("<?xml"), text.size());
  validate(io::read_graphml(io::Source("", text.substr(0, split)),
                            [&] { return io::Source("", text.substr(split)); }));
}

void fuzz_result(std::string_view text) {
  // The run starts in the root of the repository.
  static const Problem problem = read_problem("tests/io/files/version1.problem.json");
  const Result result = parse_result(text, problem);
  must_succeed([&] {
    const std::string written = write_result(problem, result);
    require(write_result(problem, parse_result(written, problem)) == written, "result round trip");
    verify(problem, result);
  });
}

using Target = void (*)(std::string_view);

Target chosen_target() {
  const std::map<std::string_view, Target> targets = {
      {"json", fuzz_json},       {"listing", fuzz_listing}, {"dzn", fuzz_dzn},
      {"ssp", fuzz_ssp},         {"graphml", fuzz_graphml}, {"result", fuzz_result},
      {"machine", fuzz_machine}, {"dot", fuzz_dot}};
  const char* name = std::getenv("LOOPFOLD_FUZZ_TARGET");
  require(name != nullptr && targets.contains(name), "LOOPFOLD_FUZZ_TARGET names a target");
  return targets.at(name);
}

}  // namespace
}  // namespace loopfold

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const loopfold::Target target = loopfold::chosen_target();
  try {
    target({reinterpret_cast<const char*>(data), size});
  } catch (const loopfold::Error& error) {
    loopfold::require_printable(error.what());
  }
  return 0;
}

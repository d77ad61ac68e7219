// What the core has in place of `src/api/thesis` and `src/io/graphml`: errors that say so.
#include <fmt/core.h>

#include <string>
#include <string_view>

#include "api/solve/thesis.hpp"
#include "io/formats/formats.hpp"
#include "loopfold/error.hpp"
#include "loopfold/integer_program.hpp"
#include "loopfold/names.hpp"

namespace loopfold {
namespace {

std::string left_out(std::string_view part, std::string_view remedy) {
  return fmt::format("{} is left out of this core-only build (LOOPFOLD_CORE_ONLY); {}", part,
                     remedy);
}

[[noreturn]] void refuse_method(std::string_view method, std::string_view instead) {
  throw Error(left_out(fmt::format("method '{}'", method),
                       fmt::format("use method '{}', or the full build", instead)));
}

[[noreturn]] void refuse_graphml(const io::Source& graph) {
  graph.fail(left_out("the GraphML reader", "convert the file to JSON with the full build"));
}

}  // namespace

void solving::require_thesis(std::string_view method, std::string_view instead) {
  refuse_method(method, instead);
}

void solving::run_thesis_method(const Task& task) {
  refuse_method(to_string(task.options.method), to_string(Method::automatic));
}

Relaxation solving::thesis_relaxation(BoundMethod method, const Task& /*task*/) {
  refuse_method(to_string(method), to_string(BoundMethod::packing));
}

std::string write_integer_program(const Problem& /*problem*/, Time /*ii*/, ProgramFormat /*format*/,
                                  const Options& /*options*/) {
  throw Error(left_out("the writer of integer programs", "use the full build"));
}

Problem io::read_graphml(const Source& graph, const std::function<Source()>& /*resource_file*/) {
  refuse_graphml(graph);
}

std::string io::find_resource_file(const Source& graph) { refuse_graphml(graph); }

}  // namespace loopfold

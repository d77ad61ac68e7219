#include "loopfold/integer_program.hpp"

#include <fmt/core.h>

#include "api/solve/support.hpp"
#include "loopfold/error.hpp"
#include "solver/driver/call.hpp"
#include "solver/model/ranges.hpp"
#include "thesis/ilp/model_file.hpp"

namespace loopfold {

std::string write_integer_program(const Problem& problem, Time ii, ProgramFormat format,
                                  const Options& options) {
  solving::Call call(problem, options);
  solving::require_support(call.loop().features, Method::ilp);
  const Problem& narrowed = call.task().problem;
  if (!call.is_lowered()) {
    throw Error("the budget ended before every chain that exceeds the clock period was found");
  }
  if (narrowed.operations.empty()) {
    throw Error("the problem has no operations, so its integer program has no variables");
  }
  const Time least = narrowed.limits.min_ii.value_or(1);
  const Time most = narrowed.limits.max_ii.value_or(model::max_time);
  if (ii < least || ii > most) {
    throw Error(fmt::format("the II is {}, but must be from {} to {}", ii, least, most));
  }
  return ilp::write_model(narrowed, ilp::whole_model(narrowed, options, ii), format);
}

}  // namespace loopfold

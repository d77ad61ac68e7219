// Every command, described once for the parser, the help, the manual page and completion.
#pragma once

#include <vector>

#include "arguments.hpp"

namespace loopfold::cli {

std::vector<Command> describe_commands();

/// Each throws `Error` on bad usage or input.
Exit run_solve(const Arguments& arguments);
Exit run_verify(const Arguments& arguments);
Exit run_bound(const Arguments& arguments);
Exit run_explain(const Arguments& arguments);
Exit run_report(const Arguments& arguments);
Exit run_emit(const Arguments& arguments);
Exit run_convert(const Arguments& arguments);
Exit run_batch(const Arguments& arguments);
Exit run_generate(const Arguments& arguments);
Exit run_completion(const Arguments& arguments);
Exit run_manual(const Arguments& arguments);

}  // namespace loopfold::cli

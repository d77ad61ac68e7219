// The files of -loopfold-save.
#pragma once

#include "choice.hpp"

namespace loopfold::plugin {

// SOURCE.FUNCTION.N for the Nth innermost loop, in characters that are safe in a file's name.
std::string loop_name(const Function& function, int number);

// Writes one of the loop's files. Failure is an error of the compilation.
void save(const LoopContext& context, StringRef ending, StringRef text);

}  // namespace loopfold::plugin

// The plug-in's flags, which clang takes after -mllvm.
#pragma once

#include "llvm.hpp"

namespace loopfold::plugin {

// Reads a whole number, and refuses one outside the range.
template <unsigned Least, unsigned Most>
struct RangeParser : cl::parser<unsigned> {
  using cl::parser<unsigned>::parser;

  // NOLINTNEXTLINE(bugprone-derived-method-shadowing-base-method): LLVM calls it by this type.
  static bool parse(cl::Option& option, StringRef /*name*/, StringRef text, unsigned& value) {
    if (text.getAsInteger(10, value) || value < Least || value > Most) {
      return option.error(
          formatv("'{0}' is not a whole number from {1} to {2}", text, Least, Most));
    }
    return false;
  }
};

// Iterations further apart than this never overlap.
constexpr int most_stages = 8;

namespace flags {

inline cl::opt<unsigned, false, RangeParser<1, 1'000'000>> effort(
    "loopfold-effort", cl::init(4),
    cl::desc("The budget of a search for every 32 operations, in units of about 1 ms"));
inline cl::opt<unsigned, false, RangeParser<1, most_stages>> max_stages(
    "loopfold-max-stages", cl::init(4), cl::desc("The most stages of a schedule"));
inline cl::opt<unsigned, false, RangeParser<1, 10'000>> max_operations(
    "loopfold-max-operations", cl::init(256), cl::desc("Leave larger loops to LLVM"));
inline cl::opt<bool> always("loopfold-always",
                            cl::desc("Take loopfold's schedule even where it is no cheaper"));
inline cl::opt<std::string> save(
    "loopfold-save", cl::value_desc("folder"),
    cl::desc("Save each loop as a problem file, with LLVM's schedule as a result"));

// One of LLVM's own flags of this type.
template <typename T>
cl::opt<T>& of_llvm(StringRef name) {
  return *static_cast<cl::opt<T>*>(cl::getRegisteredOptions().lookup(name));
}

}  // namespace flags
}  // namespace loopfold::plugin

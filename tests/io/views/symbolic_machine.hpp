// Runs a listing, and the text that `emit` makes of it, on symbols: a result is a hash of the
// opcode and the operands' values. It reads both texts itself and shares no code with the library.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "loopfold/problem.hpp"
#include "processor.hpp"

namespace loopfold::testing {

/// An opcode's latency, and for how many cycles it holds one unit of which resource.
struct Cost {
  Time latency = 1;
  std::string resource = {};
  Time cycles = 1;
  Time offset = 0;  ///< Its results' registers keep their old values for so many cycles.
};

struct Hardware {
  std::map<std::string, Cost> costs;
  std::map<std::string, int> capacities;
};

/// One instruction after the other, each complete before the next.
State run_listing(const std::string& listing, std::int64_t trips);

/// Cycle by cycle. Throws when the code reads a register or a memory cell that is still being
/// written, overloads a resource, or ends with work in flight. A name that the heading gives a
/// register starts in that one, and ends with what is in it.
State run_emitted(const std::string& code, std::int64_t trips, const Hardware& hardware);
/// The same for another instruction set.
State run_emitted(const std::string& code, std::int64_t trips, const Hardware& hardware,
                  Processor& processor);

}  // namespace loopfold::testing

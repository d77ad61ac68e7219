// What every view asks about a schedule: where its kernel begins, and who holds which register.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "loopfold/result.hpp"

namespace loopfold::views {

/// As a schedule of the unrolled problem, with an entry in `alternatives` for every operation, and
/// in `issue_slots` under an issue order. The earliest start becomes 0, unless stage rules fix
/// where the kernel begins.
Schedule aligned(const Problem& unrolled, Schedule schedule);

/// A value in a named register, from the cycle `first` of its iteration. Under an issue order its
/// times are positions, and `first` is within the kernel.
struct Occupant {
  ResultOf value = {};
  int file = 0;
  int index = 0;  ///< Into the file's `registers`.
  Time first = 0;
  Time cycles = 1;
};

/// By file, register and first slot. Throws `Error` if the registers are not the problem's.
std::vector<Occupant> occupants(const Problem& problem, const Schedule& schedule);

/// Operations that chain within one cycle, and when the last of them has its operands taken in.
struct Chain {
  std::vector<int> operations = {};
  std::int64_t thousandths = 0;
};

/// The one that comes closest to the clock period.
Chain longest_chain(const Problem& problem, const Schedule& schedule);
/// "a -> b -> c", without the middle of a long one.
std::string chain_text(const Problem& problem, const Chain& chain);

}  // namespace loopfold::views

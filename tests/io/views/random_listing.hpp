// Seeded listings, the machine that they run on, and the comparison of their code with them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "solver/core/random.hpp"
#include "symbolic_machine.hpp"

namespace loopfold::testing {

/// On an exposed pipeline, loads and multiplications write only in their last cycle.
Hardware listing_hardware(bool is_exposed = false);

/// A machine file. With `registers`, it names them.
std::string machine_file(const Hardware& hardware, const Texts& registers = {});

/// It writes `r0` and `j`, and some of `r1` to `r3`, `r0_1`, `n` and `i`.
std::string random_listing(Random& random);

/// Empty if the code does what the listing does, to memory and to the `live_out` registers, which
/// by default are all.
std::string difference(const std::string& listing, const std::string& code, std::int64_t trips,
                       const Hardware& hardware = listing_hardware(),
                       const std::optional<Texts>& live_out = {});

}  // namespace loopfold::testing

// Which names stand for one register, as `q0`, `v0.4s` and `s0` do on AArch64.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "io/listing/machine.hpp"
#include "io/listing/syntax.hpp"

namespace loopfold::listing {

struct RegisterName {
  std::string identity;       ///< Equal for all names of one register.
  std::size_t base_size = 0;  ///< Of the name without an arrangement such as `.4s`.
  std::optional<View> view = {};
  bool has_number = false;  ///< Its view has a `#`.
};

RegisterName resolve_register(const Views& views, std::string_view name);

/// The first run of digits, which may be empty.
std::string_view number_in(std::string_view name);
/// The name with that run replaced: `q1` and `7` give `q7`.
std::string with_number(std::string_view name, std::string_view number);

/// The machine's. If it has none but the listing plainly is AArch64 code, that processor's, with a
/// note. Names that merely look like views of each other stay apart, with a note on a machine that
/// has Arm's `ldr`.
Views views_for(const io::Source& source, const syntax::File& file, const Machine& machine);

}  // namespace loopfold::listing

// Emitted code, spelled out and ready to print.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/views/pipeline.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::views {

struct RegisterDemand {
  std::string file;
  std::int64_t needed = 0;
  std::optional<std::int64_t> free = {};
};

/// What only a listing's code has.
struct RegisterPlan {
  std::vector<std::string> live_in = {};
  std::vector<std::string> live_out = {};
  std::vector<std::pair<std::string, std::string>> copies = {};  ///< To, from.
  std::vector<RegisterDemand> demands = {};
  std::string branch = {};  ///< The operation that the counted loops replace, if any.
  bool is_real = false;     ///< The registers are the machine's, as the next two always are.
  std::vector<std::pair<std::string, std::string>> homes = {};  ///< A name, and its register.
  std::vector<std::string> clobbered = {};  ///< Written, and of no use after the loop.
};

struct Code {
  Time ii = 0;
  std::int64_t stages = 0;
  std::int64_t unroll = 1;  ///< The IIs in a pass of the kernel.
  std::int64_t copies = 1;  ///< The iterations that start in each II.
  /// Absent: the kernel's and the remainder's passes depend on a count known at run time.
  std::optional<std::int64_t> trip_count = {};
  std::string trips_name = "n";
  std::string counter_name = "i";
  std::optional<RegisterPlan> registers = {};
  std::vector<Block> blocks = {};

  /// One pass through the kernel.
  [[nodiscard]] std::int64_t fewest_trips() const {
    return saturating_product(stages - 1 + unroll, copies);
  }
  /// Those that the prologue starts.
  [[nodiscard]] std::int64_t filling_trips() const {
    return saturating_product(stages - 1, copies);
  }
  /// The run that the blocks are laid out for.
  [[nodiscard]] std::int64_t pipelined_trips() const { return trip_count.value_or(fewest_trips()); }
};

/// "i", "i+2", "i-1".
std::string plus_constant(const std::string& name, std::int64_t constant);

std::string code_text(const Problem& problem, const Code& code);
std::string code_json(const Problem& problem, const Code& code);

}  // namespace loopfold::views

// Phrases that name parts of a problem. Users' names stand between backticks.
#pragma once

#include <fmt/core.h>

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/problem.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::explaining {

/// "1 cycle", "2 cycles".
inline std::string counted(std::int64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", number, noun, number == 1 ? "" : "s");
}

/// "a", "a and b", "a, b and c".
/// A kernel runs whole, so more iterations may be counted than were asked for.
inline std::string trips_phrase(std::int64_t trip_count, int factor) {
  const std::int64_t whole = (trip_count + factor - 1) / factor * factor;
  return counted(whole, "iteration") +
         (whole == trip_count ? "" : fmt::format(" ({} rounded up to whole kernels)", trip_count));
}

inline std::string listed(const std::vector<std::string>& items) {
  std::string text;
  for (std::size_t item = 0; item < items.size(); ++item) {
    if (item > 0) {
      text += item + 1 == items.size() ? " and " : ", ";
    }
    text += items[item];
  }
  return text;
}

/// The first few names of the chosen elements, and how many more there are.
template <typename Named>
std::string names(const std::vector<Named>& elements, const std::vector<int>& chosen) {
  constexpr std::size_t most = 16;
  std::vector<std::string> items;
  for (const int index : chosen) {
    if (items.size() == most) {
      items.push_back(fmt::format("{} more", chosen.size() - most));
      break;
    }
    items.push_back("`" + elements[index].name + "`");
  }
  return listed(items);
}

inline std::string arrow(const Problem& problem, const Dependence& dependence) {
  return fmt::format("`{} -> {}`", problem.operations[dependence.from].name,
                     problem.operations[dependence.to].name);
}

/// "II 3", "II 3 to 5".
inline std::string ii_range(Time first, Time last) {
  return first == last ? fmt::format("II {}", first) : fmt::format("II {} to {}", first, last);
}

/// "7/2", and "3" for 6 over 2.
inline std::string ratio_text(std::int64_t numerator, std::int64_t denominator) {
  const std::int64_t common = std::gcd(numerator, denominator);
  return common == denominator ? std::to_string(numerator / common)
                               : fmt::format("{}/{}", numerator / common, denominator / common);
}

/// Rounded up. A total of demands, each up to 10^18, does not fit 64 bits.
inline Time needed_ii(Wide total, std::int64_t divisor) {
  assert(divisor > 0);
  return saturate(total / divisor + (total % divisor > 0 ? 1 : 0));
}

/// "7 / 2 = 4, rounded up".
inline std::string quotient(Wide total, std::int64_t divisor) {
  return fmt::format("{} / {} = {}{}", total, divisor, needed_ii(total, divisor),
                     total % divisor == 0 ? "" : ", rounded up");
}

/// "II 3", "II 3 for 2 iterations (3/2 each)".
inline std::string ii_phrase(Time ii, std::int64_t iterations) {
  return iterations == 1 ? fmt::format("II {}", ii)
                         : fmt::format("II {} for {} iterations ({} each)", ii, iterations,
                                       ratio_text(ii, iterations));
}

/// A file with named registers need not state its capacity.
inline std::optional<std::int64_t> capacity_of(const RegisterFile& file) {
  return file.registers.empty() ? file.capacity : std::ssize(file.registers);
}

}  // namespace loopfold::explaining

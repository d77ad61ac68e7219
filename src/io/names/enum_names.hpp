// The names of the public enumerations, each list in the order of its enumerators.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

namespace loopfold::model {

template <std::size_t Count>
using Names = std::array<std::string_view, Count>;

inline constexpr Names<7> objective_names = {"length", "weighted", "registers", "lifetimes",
                                             "none",   "stalls",   "overlap"};
inline constexpr Names<7> method_names = {"auto",       "ims", "dsp", "hybrid",
                                          "lagrangian", "lns", "ilp"};
inline constexpr Names<4> status_names = {"optimal", "feasible", "infeasible", "unknown"};
inline constexpr Names<4> formulation_names = {"decomp", "decomp+", "direct", "direct+"};
inline constexpr Names<4> retiming_names = {"gs", "clock", "edges", "hd"};
inline constexpr Names<5> bound_method_names = {"mii", "packing", "lp", "colgen", "lagrangian"};
inline constexpr Names<6> format_names = {"json", "dzn", "graphml", "ssp", "listing", "dot"};

/// "a, b or c".
std::string list_choices(std::span<const std::string_view> names);

}  // namespace loopfold::model

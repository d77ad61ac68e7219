// The cumulative resources and operation classes of STMicroelectronics' ST200 VLIW processor, from
// Table 1.2 of Ayala's thesis (Toulouse, 2011). A class ending in x has an extended immediate.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::st200 {

inline constexpr std::size_t resource_count = 6;
inline constexpr std::array<std::string_view, resource_count> resource_names = {
    "width", "imx", "mul", "mem", "ctl", "odd"};
inline constexpr std::array<std::int64_t, resource_count> capacities = {4, 2, 2, 1, 1, 2};

struct Class {
  std::string_view name;
  Time latency;  ///< Of a result: loads and multiplications take three cycles.
  std::array<std::int64_t, resource_count> demands;
};

inline constexpr Class alu{"alu", 1, {1, 0, 0, 0, 0, 0}};
inline constexpr Class alux{"alux", 1, {2, 1, 0, 0, 0, 1}};
inline constexpr Class mul{"mul", 3, {1, 0, 1, 0, 0, 1}};
inline constexpr Class mulx{"mulx", 3, {2, 1, 1, 0, 0, 1}};
inline constexpr Class mem{"mem", 3, {1, 0, 0, 1, 0, 0}};
inline constexpr Class memx{"memx", 3, {2, 1, 0, 1, 0, 1}};
inline constexpr Class ctl{"ctl", 1, {1, 0, 0, 0, 1, 1}};
inline constexpr std::array classes = {alu, alux, mul, mulx, mem, memx, ctl};

inline std::vector<Resource> resources() {
  std::vector<Resource> list;
  list.reserve(resource_count);
  for (std::size_t resource = 0; resource < resource_count; ++resource) {
    list.push_back({std::string(resource_names[resource]), capacities[resource]});
  }
  return list;
}

/// Indexed like `resources()`.
inline std::vector<Use> uses(const Class& type) {
  std::vector<Use> list;
  for (std::size_t resource = 0; resource < resource_count; ++resource) {
    if (type.demands[resource] > 0) {
      list.push_back({.resource = static_cast<int>(resource), .amount = type.demands[resource]});
    }
  }
  return list;
}

}  // namespace loopfold::st200

#include "random_listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <stdexcept>
#include <vector>

namespace loopfold::testing {

Hardware listing_hardware(bool is_exposed) {
  return {.costs = {{"add", {1, "alu"}},
                    {"sub", {1, "alu"}},
                    {"xor", {2, "alu"}},
                    {"mul", {5, "alu", 1, is_exposed ? 4 : 0}},
                    {"div", {7, "divider", 2}},
                    {"ld", {4, "mem", 1, is_exposed ? 3 : 0}},
                    {"st", {1, "mem"}},
                    {"slowst", {3, "mem"}},
                    {"br", {1, "alu"}}},
          .capacities = {{"alu", 4}, {"divider", 1}, {"mem", 3}}};
}

std::string machine_file(const Hardware& hardware, const Texts& registers) {
  std::string resources;
  for (const auto& [name, capacity] : hardware.capacities) {
    resources += fmt::format(R"(,{{"name": "{}", "capacity": {}}})", name, capacity);
  }
  const std::map<std::string, std::string> kinds = {
      {"ld", "load"}, {"st", "store"}, {"slowst", "store"}, {"br", "branch"}};
  std::string classes;
  for (const auto& [name, cost] : hardware.costs) {
    classes += fmt::format(
        R"(,{{"name": "{}", "kind": "{}", "latency": {}, "uses": [{{"resource": "{}", "cycles": {}}}]{}}})",
        name, kinds.contains(name) ? kinds.at(name) : "compute", cost.latency, cost.resource,
        cost.cycles, cost.offset > 0 ? fmt::format(R"(, "offset": {})", cost.offset) : "");
  }
  std::string files;
  for (const std::string& name : registers) {
    files +=
        fmt::format(R"({}"{}")", files.empty() ? R"({"name": "r", "registers": [)" : ", ", name);
  }
  return fmt::format(R"({{"resources": [{}], "register_files": [{}], "classes": [{}]}})",
                     resources.substr(1), files.empty() ? "" : files + "]}", classes.substr(1));
}

std::string random_listing(Random& random) {
  const auto one_of = [&](const std::vector<std::string>& choices) {
    return choices[random.below(static_cast<int>(choices.size()))];
  };
  const auto target = [&] { return one_of({"r0", "r1", "r2", "r3", "r0_1", "n"}); };
  const auto source = [&] { return random.percent(80) ? target() : one_of({"k", "i", "j", "7"}); };
  const auto address = [&] {
    if (random.percent(25)) {
      const std::string array = one_of({"", "t", "t"});
      return array + "[" + (array.empty() ? target() : "r0") + "]";
    }
    const std::string array = one_of({"a", "a", "b"});
    const std::string index = one_of({"i", "i", "i", "2*i", "-i", "j", "i+k", "0"});
    return fmt::format("{}[{}{:+}]", array, index, random.between(-4, 4));
  };
  std::vector<std::string> lines = {one_of({"add j = j, 1", "sub j = j, 2"}),
                                    "xor r0 = " + source()};
  if (random.percent(20)) {
    lines.emplace_back("add i = i, 1");
  }
  for (auto size = random.between(1, 8); size > 0; --size) {
    const std::string result = target();
    const std::string place = address();
    const std::string first = source();
    const std::string opcode = one_of({"xor", "mul"});
    const std::string store = one_of({"st", "slowst"});
    lines.push_back(one_of({fmt::format("ld {} = {}", result, place),
                            fmt::format("{} {} = {}", store, place, first),
                            fmt::format("{} {} = {}, {}", opcode, result, first, source()),
                            random.percent(30) ? "div r1, r2 = " + first : "ld r3 = " + place}));
  }
  random.shuffle(lines);
  std::string text;
  for (const std::string& line : lines) {
    text += line + "\n";
  }
  return random.percent(30) ? text + "br r0, top\n" : text;
}

std::string difference(const std::string& listing, const std::string& code, std::int64_t trips,
                       const Hardware& hardware, const std::optional<Texts>& live_out) {
  const State expected = run_listing(listing, trips);
  try {
    State actual = run_emitted(code, trips, hardware);
    for (const auto& [name, value] : expected.registers) {
      if ((!live_out || std::ranges::count(*live_out, name) > 0) &&
          actual.registers[name] != value) {
        return "register " + name;
      }
    }
    if (actual.memory != expected.memory) {
      return "memory";
    }
    return actual.executed == expected.executed ? "" : "instruction counts";
  } catch (const std::runtime_error& fault) {
    return fault.what();
  }
}

}  // namespace loopfold::testing

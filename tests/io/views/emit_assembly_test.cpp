// Executes the code that `emit` makes of assembly as it is typed.
#include <fmt/core.h>

#include <stdexcept>

#include "assembly_processor.hpp"
#include "io/formats/helpers.hpp"
#include "loopfold/views.hpp"
#include "solver/core/random.hpp"
#include "symbolic_machine.hpp"

namespace loopfold::testing {
namespace {

using Bundles = std::vector<Texts>;

const Hardware assembly_hardware{.costs = {{"add", {1, "alu"}},
                                           {"mov", {1, "alu"}},
                                           {"eor", {2, "alu"}},
                                           {"mul", {5, "alu"}},
                                           {"fmla", {3, "alu"}},
                                           {"cmp", {1, "alu"}},
                                           {"subs", {3, "alu"}},
                                           {"csel", {1, "alu"}},
                                           {"macc", {2, "alu"}},
                                           {"mfacc", {1, "alu"}},
                                           {"ldr", {4, "mem"}},
                                           {"ldrb", {4, "mem"}},
                                           {"ldp", {4, "mem"}},
                                           {"ld2", {4, "mem"}},
                                           {"str", {1, "mem"}},
                                           {"strb", {1, "mem"}},
                                           {"stp", {1, "mem"}},
                                           {"slowst", {3, "mem"}}},
                                 .capacities = {{"alu", 3}, {"mem", 3}}};

class AssemblyWriter {
 public:
  explicit AssemblyWriter(std::uint64_t seed) : random_(seed), has_bundles_(seed % 2 == 0) {}

  /// `x14` is a pointer that is computed anew in each iteration.
  Bundles bundles() {
    Bundles all = {{"add x14, x10, #8"}, {"ldr x1, [x10]"}, {"ldr x2, [x13]"}, {"ldr x3, [x11]"}};
    for (auto size = random_.between(2, 7); size > 0; --size) {
      Texts& bundle = all.emplace_back(Texts{random_.percent(30) ? store() : other()});
      while (has_bundles_ && bundle.size() < 3 && random_.percent(40)) {
        bundle.push_back(other());
      }
      random_.shuffle(bundle);
    }
    if (has_bundles_ && random_.percent(30)) {
      const std::string target = general();
      all.push_back(
          {"(x4) mul " + target + ", x1, x2", "(!x4) eor " + target + ", " + target + ", x3"});
    }
    Bundles rest(all.begin() + 1, all.end());
    random_.shuffle(rest);
    std::ranges::copy(rest, all.begin() + 1);
    return all;
  }

 private:
  std::string one_of(const Texts& choices) {
    return choices[random_.below(static_cast<int>(choices.size()))];
  }
  std::string general() { return one_of({"x1", "w1", "x2", "w2", "x3", "x4"}); }
  std::string vector() { return one_of({"v0.4s", "v1.4s", "v2.2d"}); }
  std::string data() { return random_.percent(60) ? general() : one_of({"q0", "s1", "d2"}); }
  std::string predicate() {
    return random_.percent(20) ? one_of({"(x1) ", "(!w2) ", "(x4) "}) : "";
  }

  std::string address() {
    const std::string pointer = one_of({"x10", "x10", "x10", "x10", "x11", "x12", "x13", "x14"});
    const std::string form = one_of({"[{0}]", "[{0}, #{1}]", "[{0}, #{1}]", "[{0}], #{1}",
                                     "[{0}, #{1}]!", "*{0}++", "*--{0}", "[++{0}]", "[{0}--]"});
    return fmt::format(fmt::runtime(form), pointer, one_of({"-8", "-3", "1", "4", "8", "16"}));
  }

  std::string store() {
    const Texts parts = {predicate(), data(), general(), address()};
    return fmt::format(fmt::runtime(one_of({"{0}str {1}, {3}", "{0}slowst {1}, {3}",
                                            "{0}strb {2}, {3}", "{0}stp x1, x2, {3}"})),
                       parts[0], parts[1], parts[2], parts[3]);
  }

  std::string other() {
    const Texts parts = {general(), general(), general(), vector(), vector(), data(), address()};
    const std::string form = one_of({"ldr {5}, {6}",
                                     "ldr {5}, {6}",
                                     "ldrb {0}, {6}",
                                     "ldp x2, x3, {6}",
                                     "ld2 {{v0.4s, v1.4s}}, {6}",
                                     "mul {0}, {1}, {2}",
                                     "eor {0}, {1}, {2}, lsl #3",
                                     "mul {0} += {1}, {2}",
                                     "add {0}, {1}",
                                     "mov {0}, {1}",
                                     "add x10, x10, #4",
                                     "add x10 += 2",
                                     "fmla {3}, {4}, v2.s[1]",
                                     "mul {3}, {4}, {4}",
                                     "mov v1.s[2], {0}",
                                     "cmp {0}, {1}",
                                     "subs {0}, {1}, #1",
                                     "csel {0}, {1}, {2}, ne",
                                     "macc {0}, {1}",
                                     "mfacc {0}"});
    return predicate() + fmt::format(fmt::runtime(form), parts[0], parts[1], parts[2], parts[3],
                                     parts[4], parts[5], parts[6]);
  }

  Random random_;
  bool has_bundles_;
};

std::string typed(const Bundles& bundles, bool has_stops) {
  std::string text = ".array a = x10, x13\n.array b = x11\n";
  for (const Texts& bundle : bundles) {
    for (const std::string& instruction : bundle) {
      text += (has_stops || &instruction == bundle.data() ? "" : "|| ") + instruction + "\n";
    }
    text += has_stops ? ";;\n" : "";
  }
  return text;
}

const Texts every_register = {"x1",  "x2",  "x3", "x4", "x10", "x11",   "x12",
                              "x13", "x14", "v0", "v1", "v2",  "flags", "acc"};

/// Empty if the code does what the bundles do, each reading before it writes.
std::string departure(const Bundles& bundles, const std::string& code, std::int64_t trips,
                      const Texts& live_out = every_register) {
  AssemblyProcessor plain;
  for (std::int64_t trip = 0; trip < trips; ++trip) {
    for (const Texts& bundle : bundles) {
      std::vector<Effect> effects;
      for (const std::string& instruction : bundle) {
        effects.push_back(plain.evaluate(instruction));
      }
      for (const Effect& effect : effects) {
        plain.apply(effect, 0);
      }
    }
  }
  AssemblyProcessor pipelined;
  try {
    run_emitted(code, trips, assembly_hardware, pipelined);
  } catch (const std::runtime_error& fault) {
    return fault.what();
  }
  for (const std::string& name : live_out) {
    if (pipelined.read(name) != plain.read(name)) {
      return name;
    }
  }
  if (pipelined.state.memory != plain.state.memory) {
    return "memory";
  }
  return pipelined.state.executed == plain.state.executed ? "" : "instruction counts";
}

/// Absent for a bundle that writes a register twice, or in an order that cannot be kept.
std::optional<Listing> listing_of(const std::string& text,
                                  const std::string& machine = sample_path("assembly.json")) {
  try {
    return parse_listing(text, machine);
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find("bundle"), std::string::npos) << error.what() << text;
    return std::nullopt;
  }
}

TEST(EmitAssembly, RandomLoopsDoWhatTheirBundlesDo) {
  int emitted = 0;
  int unrolled = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const Bundles bundles = AssemblyWriter(seed).bundles();
    const std::string text = typed(bundles, seed % 4 == 0);
    const auto listing = listing_of(text);
    if (!listing) {
      continue;
    }
    const Result result = solve(listing->problem, {.objective = Objective::none, .effort = 20});
    ASSERT_TRUE(result.schedule) << text;
    const std::string general = emit(*listing, *result.schedule);
    ++emitted;
    unrolled += general.find("unrolled") != std::string::npos ? 1 : 0;
    for (const std::int64_t trips : {0, 1, 2, 5, 12}) {
      ASSERT_EQ(departure(bundles, general, trips), "") << trips << " trips of\n"
                                                        << text << general;
      const std::string exact = emit(*listing, *result.schedule, {.trip_count = trips});
      ASSERT_EQ(departure(bundles, exact, trips), "") << text << exact;
    }
  }
  EXPECT_GT(emitted, 100);
  EXPECT_GT(unrolled, 20);
}

/// `x12` and `x13` are not on offer. Without `has_general`, only the vector registers are.
std::string assembly_machine_with_names(bool has_general) {
  const std::string general =
      R"(, "registers": ["x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x10", "x11", "x14"])";
  return edited(
      sample("assembly.json"), R"("views")",
      R"("register_files": [{"name": "general")" + (has_general ? general : "") +
          R"(}, {"name": "vector", "registers": ["v0", "v1", "v2", "v3", "v4", "v6", "v7"]}], "views")");
}

void expect_consecutive_lists(const std::string& code) {
  for (auto at = code.find("ld2 {v"); at != std::string::npos; at = code.find("ld2 {v", at + 1)) {
    EXPECT_EQ(code[at + 6] + 1, code[at + 13]) << code.substr(at, 20);
  }
}

/// The others that the machine offers may be clobbered.
Texts registers_in(const std::string& text) {
  Texts names = {"flags", "acc"};
  for (const std::string& word : split(text, " \n,{}[]()!*+-")) {
    names.push_back(AssemblyProcessor().identity(word));
  }
  std::erase_if(names,
                [](const auto& name) { return std::ranges::count(every_register, name) == 0; });
  return names;
}

/// Runs the code of seeded loops, and returns for how many there was a schedule.
int check_random_assembly(const std::string& machine, int factor, bool frees_names) {
  int emitted = 0;
  for (std::uint64_t seed = 0; seed < 40 && !::testing::Test::HasFailure(); ++seed) {
    const Bundles bundles = AssemblyWriter(seed + 100 * factor).bundles();
    const std::string text = (frees_names ? ".live_out x1\n" : "") + typed(bundles, false);
    const Texts live_out =
        frees_names ? Texts{"x1", "x10", "x11", "x12", "x13", "flags", "acc"} : registers_in(text);
    const auto listing = listing_of(text, machine);
    const Options options{.objective = Objective::none, .effort = 20, .unroll = factor};
    const Result result = listing ? solve(listing->problem, options) : Result{};
    EXPECT_NE(result.status, Status::infeasible) << text;
    if (!result.schedule) {
      continue;
    }
    ++emitted;
    const std::string general = emit(*listing, *result.schedule);
    expect_consecutive_lists(listing->problem.register_files.size() > 1 ? general : "");
    for (const std::int64_t trips : {1, 2, 5, 13}) {
      EXPECT_EQ(departure(bundles, general, trips, live_out), "") << trips << text << general;
      const std::string exact = emit(*listing, *result.schedule, {.trip_count = trips});
      EXPECT_EQ(departure(bundles, exact, trips, live_out), "") << text << exact;
    }
  }
  return emitted;
}

TEST(EmitAssembly, RandomLoopsRunUnrolled) {
  EXPECT_GT(check_random_assembly(sample_path("assembly.json"), 3, false), 25);
}

TEST(EmitAssembly, TheCopiesOfAnAccessKeepTheirOrderWhereItMatters) {
  const Listing lone = *listing_of("str x1, [x10]\nadd x1, x1, #1");
  EXPECT_THROW(emit(lone, {.ii = 2, .starts = {1, 0, 1, 1}, .unroll = 2}), Error);
  EXPECT_NO_THROW(emit(lone, {.ii = 2, .starts = {0, 0, 1, 1}, .unroll = 2}));

  // The wide load reads what the stores of this iteration and the one before wrote.
  const Listing wide = *listing_of(".array a\nstr w1, a[4*i+4]\nldr x2, a[4*i]");
  EXPECT_THROW(emit(wide, {.ii = 9, .starts = {5, 6, 0, 1}, .unroll = 2}), Error);
  EXPECT_NO_THROW(emit(wide, {.ii = 9, .starts = {0, 1, 5, 6}, .unroll = 2}));
}

TEST(EmitAssembly, RandomLoopsRunOnRealRegisters) {
  const ScratchFolder folder;
  const std::string machine = folder.write("named.json", assembly_machine_with_names(true));
  EXPECT_GT(check_random_assembly(machine, 1, false), 25);
  EXPECT_GT(check_random_assembly(machine, 1, true), 25);
  EXPECT_GT(check_random_assembly(machine, 2, true), 20);
}

TEST(EmitAssembly, RandomLoopsRunWhereOneFileHasNoNames) {
  const ScratchFolder folder;
  const std::string machine = folder.write("mixed.json", assembly_machine_with_names(false));
  EXPECT_GT(check_random_assembly(machine, 1, true), 25);
  EXPECT_GT(check_random_assembly(machine, 2, false), 20);
}

TEST(EmitAssembly, AnAccumulatedValueRotatesWithTheLoadThatBeginsIt) {
  const Bundles bundles = {{"ldr q1, [x10], #16"},
                           {"ldr q0, [x13]"},
                           {"fmla v1.4s, v0.4s, v2.s[0]"},
                           {"str q1, [x11], #16"}};
  const Listing listing = *listing_of(typed(bundles, false));
  std::string code = emit(listing, {.ii = 1, .starts = {0, 0, 4, 7}});
  EXPECT_NE(code.find("fmla v1_1.4s, v0_"), std::string::npos) << code;
  EXPECT_EQ(departure(bundles, code, 30), "");
  EXPECT_NE(departure(bundles, edited(code, "fmla v1_1.4s", "fmla v1_2.4s"), 30), "");
  EXPECT_NE(departure(bundles, edited(code, "[x10], #16", "[x10]"), 30), "");
}

TEST(EmitAssembly, TheRemainderStartsASwapTogetherOnUnitsThatFit) {
  const std::string dsp = (source_folder() / "examples/machines/dsp.json").string();
  const Listing swap = parse_listing("mov a = b || cmplt b = a, k", dsp);
  const std::string code = emit(swap, *solve(swap.problem).schedule);
  EXPECT_NE(code.find("{ mov a = b @mac | cmplt b = a, k }", code.find("remainder:")),
            std::string::npos)
      << code;
  const Listing crowded = parse_listing("mul a = b, k || mul b = a, k", dsp);
  const Schedule schedule = *solve(crowded.problem).schedule;
  EXPECT_NE(error_of([&] { emit(crowded, schedule); }).find("does not fit the machine"),
            std::string::npos);
  EXPECT_NO_THROW(emit(crowded, schedule, {.trip_count = 9}));
}

}  // namespace
}  // namespace loopfold::testing

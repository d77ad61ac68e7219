// Executes the code of listings on named registers, on exposed pipelines, and unrolled.
#include <fmt/core.h>

#include <optional>
#include <string>

#include "io/formats/helpers.hpp"
#include "loopfold/views.hpp"
#include "random_listing.hpp"

namespace loopfold::testing {
namespace {

struct Variant {
  std::string prefix = {};  ///< Of the machine's registers; empty if it names none.
  bool declares_live_out = false;
  bool is_exposed = false;
  int unroll = 1;
};

Texts numbered(const std::string& prefix, int size) {
  Texts names;
  for (int number = 0; number < size && !prefix.empty(); ++number) {
    names.push_back(prefix + std::to_string(number));
  }
  return names;
}

std::optional<Texts> live_out_of(const Variant& variant) {
  if (variant.prefix.empty()) {
    return std::nullopt;
  }
  if (variant.declares_live_out) {
    return Texts{"r0", "j", "i"};
  }
  return variant.prefix == "r" ? Texts{"r0", "r1", "r2", "r3", "j", "i"} : Texts{"j", "i"};
}

/// Every word of the bundles that could be a register is one of the machine's.
void expect_only_real_registers(const std::string& code, const std::string& prefix) {
  EXPECT_EQ(code.find("unrolled"), std::string::npos) << code;
  EXPECT_EQ(code.find("copy"), std::string::npos) << code;
  for (const std::string& line : split(code, "\n")) {
    for (const std::string& word : split(line.ends_with('}') ? line : "", " ,[]+-*")) {
      EXPECT_FALSE(word == "j" || word == "k" || word == "n" ||
                   word.find('_') != std::string::npos ||
                   (word[0] == 'r' && !word.starts_with(prefix)))
          << line;
    }
  }
}

/// Returns how many of the seeded listings got a schedule of several stages.
int check_random_listings(const Variant& variant) {
  const ScratchFolder folder;
  const Hardware hardware = listing_hardware(variant.is_exposed);
  const std::string machine =
      folder.write("machine.json", machine_file(hardware, numbered(variant.prefix, 12)));
  const std::optional<Texts> live_out = live_out_of(variant);
  int pipelined = 0;
  for (std::uint64_t seed = 0; seed < 30 && !::testing::Test::HasFailure(); ++seed) {
    Random random(seed + 1000 * (variant.unroll + variant.prefix.size()));
    const std::string text = random_listing(random);
    const Listing listing =
        parse_listing((variant.declares_live_out ? ".live_out r0\n" : "") + text, machine);
    const Result result = solve(
        listing.problem, {.objective = Objective::none, .effort = 20, .unroll = variant.unroll});
    EXPECT_NE(result.status, Status::infeasible) << text;
    if (!result.schedule) {
      continue;
    }
    pipelined += result.stages > 1 ? 1 : 0;
    const std::string general = emit(listing, *result.schedule);
    if (!variant.prefix.empty()) {
      expect_only_real_registers(general, variant.prefix);
    }
    for (const std::int64_t trips : {0, 1, 2, 3, 4, 7, 12, 29}) {
      EXPECT_EQ(difference(text, general, trips, hardware, live_out), "")
          << trips << text << general;
      const std::string exact = emit(listing, *result.schedule, {.trip_count = trips});
      EXPECT_EQ(difference(text, exact, trips, hardware, live_out), "") << text << exact;
    }
  }
  return pipelined;
}

TEST(EmitUnrolled, RandomListingsRunWithRenaming) {
  EXPECT_GT(check_random_listings({.unroll = 2}), 10);
  EXPECT_GT(check_random_listings({.is_exposed = true, .unroll = 3}), 10);
}

TEST(EmitExposed, RandomListingsRunWithRenaming) {
  EXPECT_GT(check_random_listings({.is_exposed = true}), 10);
}

TEST(EmitRealRegisters, RandomListingsRun) {
  EXPECT_GT(check_random_listings({.prefix = "r"}), 5);
  EXPECT_GT(check_random_listings({.prefix = "reg", .declares_live_out = true}), 5);
  EXPECT_GT(check_random_listings({.prefix = "r", .declares_live_out = true, .is_exposed = true}),
            5);
  EXPECT_GT(check_random_listings({.prefix = "p", .is_exposed = true}), 5);
}

TEST(EmitRealRegisters, RandomListingsRunUnrolled) {
  EXPECT_GT(check_random_listings({.prefix = "r", .unroll = 2}), 5);
  EXPECT_GT(check_random_listings({.prefix = "p", .declares_live_out = true, .unroll = 3}), 5);
  EXPECT_GT(check_random_listings({.prefix = "p", .is_exposed = true, .unroll = 2}), 5);
}

TEST(EmitExposed, ALateWriteNeedsNoRenamingAndTheMachineTellsTheDifference) {
  const ScratchFolder folder;
  const Hardware exposed = listing_hardware(true);
  const std::string text = "ld r0 = a[i]\nst b[i] = r0\n";
  const std::string code = emit(parse_listing(text, folder.write("m.json", machine_file(exposed))),
                                {.ii = 1, .starts = {0, 4}});
  EXPECT_EQ(code.find("r0_1"), std::string::npos) << code;
  EXPECT_EQ(difference(text, code, 12, exposed), "");
  EXPECT_NE(difference(text, code, 12, listing_hardware(false)), "");
}

TEST(EmitRealRegisters, TheHeadingSaysWhereTheValuesAre) {
  const ScratchFolder folder;
  const std::string machine =
      folder.write("m.json", machine_file(listing_hardware(), numbered("r", 4)));
  const std::string text = "ld t = a[i]\nxor u = t, k\nadd s = s, u\n";
  const std::string code = emit(parse_listing(text, machine),
                                {.ii = 4, .starts = {0, 4, 6}, .registers = {{1}, {2}, {0}}});
  EXPECT_NE(code.find("# Live in: s and k.\n# Live out: s.\n# Registers: s in r0 and k in r1.\n"
                      "# Clobbered: r2 and r3.\n"),
            std::string::npos)
      << code;
  const Texts live_out = {"s"};
  EXPECT_EQ(difference(text, code, 9, listing_hardware(), live_out), "");
  EXPECT_NE(difference(text, edited(code, "k in r1", "k in r2"), 9, listing_hardware(), live_out),
            "");
}

}  // namespace
}  // namespace loopfold::testing

// Large files are read, and files past a limit are refused before they cost much.
#include "io/formats/limits.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "helpers.hpp"

namespace loopfold::testing {
namespace {

std::string repeated(std::string_view text, std::size_t count) {
  std::string all;
  while (count-- > 0) {
    all += text;
  }
  return all;
}

/// Prints the refusal and exits; for a process of its own, which it caps at 5 s and 200 MB more.
[[noreturn]] void refuse_under_caps(const std::string& path) {
  std::size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlim_t bytes = pages * sysconf(_SC_PAGESIZE) + (rlim_t{200} << 20);
  const rlimit memory{bytes, bytes};
  const rlimit seconds{5, 5};
  setrlimit(RLIMIT_AS, &memory);
  setrlimit(RLIMIT_CPU, &seconds);
  std::fputs(error_of([&] { read_problem(path); }).c_str(), stderr);
  std::_Exit(0);
}

void expect_cheap_refusal(const std::string& path, const char* cause) {
  EXPECT_EXIT(refuse_under_caps(path), ::testing::ExitedWithCode(0), cause);
}

TEST(LimitsDeathTest, RefusesAnOversizedFileWithoutReadingIt) {
  const ScratchFolder folder;
  const std::string path = folder.write("big.json", "{");
  std::filesystem::resize_file(path, io::max_file_bytes + 1);
  expect_cheap_refusal(path, "the file is larger than the limit of 256 MiB");
}

TEST(LimitsDeathTest, RefusesDeepNesting) {
  const ScratchFolder folder;
  const char* cause = "nested deeper than the limit of 64 levels";
  expect_cheap_refusal(folder.write("a.json", repeated("[", 1'000'000)), cause);
  expect_cheap_refusal(folder.write("a.mlir", repeated("module {", 100'000)), cause);
  expect_cheap_refusal(
      folder.write("a.graphml", repeated("<a>", 100'000) + repeated("</a>", 100'000)), cause);
}

TEST(LimitsDeathTest, TrustsNoDeclaredSize) {
  const ScratchFolder folder;
  const std::string text = "n_res = 0; rcap = []; rreq = []; prec = []; ";
  expect_cheap_refusal(folder.write("a.dzn", text + "n_tasks = 1000001; n_prec = 0"),
                       "n_tasks must be at most 1000000, not 1000001");
  expect_cheap_refusal(folder.write("b.dzn", text + "n_tasks = 2; n_prec = 10000000"),
                       "prec has 0 numbers, but n_prec by 4 is 40000000");
  expect_cheap_refusal(folder.write("a.graphml", repeated("<<<<<<<<<<", io::max_file_items / 9)),
                       "more than the limit of 20000000 tags and attributes");
}

TEST(Limits, AListingStopsAtItsFirstInstructionTooMany) {
  EXPECT_EQ(read_error({"a.loop", repeated("nop\n", 1'000'001) + "not read ("}),
            "a.loop:1000001:1: more than the limit of 1000000 instructions");
}

TEST(Limits, TextThatAppliesManyTimesIsShort) {
  const std::string text(io::max_shared_text_bytes + 1, '0');
  EXPECT_EQ(read_error({"s", "ssp.library @" + text + " {}"}),
            "s:1:1: the library's name is longer than the limit of 4096 bytes");
  const std::string key = "<key id='delay'><default>" + text + "</default></key>";
  EXPECT_EQ(read_error({"g", "<graphml>" + key + "<graph/></graphml>"},
                       {.resources = sample_path("loop_RM.xml")}),
            "g:1:26: the default is longer than the limit of 4096 bytes");
}

TEST(Limits, ReadsAHundredThousandOperationsInEveryFormat) {
  constexpr int size = 100'000;
  constexpr Time latency = 1'000'000'000;
  Problem chain{.resources = {{"r1", 1}}};
  std::string graph = "<graphml><key id='uses_resource'><default>r1</default></key><graph>";
  for (int i = 0; i < size; ++i) {
    const std::string name = std::to_string(i + 1);
    chain.add_operation({name, latency, 0, {{0}}});
    chain.add_dependence({std::max(i - 1, 0), i, latency, 1});
    graph += "<node id='" + name + "'/><edge source='" + std::to_string(std::max(i, 1)) +
             "' target='" + name + "'><data key='distance'>1</data></edge>";
  }
  const ScratchFolder folder;
  const std::string types = folder.write(
      "r.xml", "<Resources><Resource name='r1' limit='1' latency='1000000000'/></Resources>");
  EXPECT_TRUE(parse_problem(graph + "</graph></graphml>", {.resources = types}) == chain);
  EXPECT_TRUE(parse_problem(write_problem(chain, Format::json)) == chain);
  Problem ordered = chain;
  for (Dependence& dependence : ordered.dependences) {
    dependence.kind = DependenceKind::order;
  }
  EXPECT_TRUE(parse_problem(write_problem(chain, Format::ssp)) == ordered);
  for (int i = 0; i < size; ++i) {
    chain.operations[i].duration = i == 0 || i == size - 1 ? 0 : 1;
  }
  EXPECT_TRUE(parse_problem(write_problem(chain, Format::dzn)) == chain);
  const Result result{.schedule = Schedule{1, std::vector<Time>(size, 7), std::vector<int>(size)}};
  EXPECT_TRUE(parse_result(write_result(chain, result), chain) == result);
}

}  // namespace
}  // namespace loopfold::testing

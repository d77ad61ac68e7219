// Times `solve` on loops of 10 operations, through the shared library, as a compiler would call it.
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <vector>

#include "loopfold/generate.hpp"
#include "loopfold/solve.hpp"
#include "loopfold/verify.hpp"

namespace {

constexpr int operation_count = 10;
constexpr std::uint64_t loop_count = 200;
constexpr int repeat_count = 101;
constexpr double target_microseconds = 100;

double percentile(std::vector<double> values, std::size_t percent) {
  std::ranges::sort(values);
  return values[(values.size() - 1) * percent / 100];
}

double median_microseconds(const loopfold::Problem& problem) {
  using Clock = std::chrono::steady_clock;
  std::vector<double> times(repeat_count);
  for (double& time : times) {
    const Clock::time_point start = Clock::now();
    loopfold::solve(problem);
    time = std::chrono::duration<double, std::micro>(Clock::now() - start).count();
  }
  return percentile(times, 50);
}

}  // namespace

int main() {
  std::vector<double> times;
  for (std::uint64_t seed = 0; seed < loop_count; ++seed) {
    const loopfold::Problem problem =
        loopfold::generate({.operations = operation_count, .seed = seed});
    const loopfold::Result result = loopfold::solve(problem);
    if (result.status != loopfold::Status::optimal || !loopfold::verify(problem, result).ok()) {
      fmt::print(stderr, "The loop with seed {} has no verified optimal schedule.\n", seed);
      return 1;
    }
    times.push_back(median_microseconds(problem));
  }
  fmt::print("| Median loop | 90th percentile | Slowest | Loops under {} µs |\n",
             target_microseconds);
  fmt::print("| ---: | ---: | ---: | ---: |\n");
  fmt::print("| {:.1f} µs | {:.1f} µs | {:.1f} µs | {} of {} |\n", percentile(times, 50),
             percentile(times, 90), percentile(times, 100),
             std::ranges::count_if(times, [](double time) { return time < target_microseconds; }),
             loop_count);
}

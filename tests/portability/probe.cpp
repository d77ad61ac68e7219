// usage: probe JOBS ANSWERS
// Each line of JOBS is a command, a file and options such as `effort=20`. ANSWERS gets that line
// and all that loopfold says to it, less the times, so that two platforms can be compared by diff.
#include <fstream>
#include <iostream>
#include <loopfold/generate.hpp>
#include <loopfold/io.hpp>
#include <loopfold/option_table.hpp>
#include <loopfold/solve.hpp>
#include <loopfold/text.hpp>
#include <loopfold/views.hpp>
#include <sstream>
#include <string>

namespace {

using namespace loopfold;

std::string explained(const Problem& problem, const Options& options) {
  Explanation why = explain(problem, options);
  why.seconds = why.result.seconds = 0;
  return write_explanation(problem, why) + to_text(problem, why) + to_text(problem, why.result) +
         (why.result.schedule ? emit(problem, *why.result.schedule) : "") + report(problem, why);
}

std::string answer(const std::string& command, const std::string& path, const Options& options) {
  const Problem problem = read_problem(path);
  if (command == "explain") {
    return explained(problem, options);
  }
  if (command == "generate") {
    const Problem loop = generate({.operations = 60, .seed = options.seed});
    return write_problem(loop, Format::json) +
           write_problem(redraw_demands(problem, {.seed = options.seed}), Format::dot);
  }
  if (command == "bound") {
    Bound found = bound(problem, BoundMethod::packing, options);
    found.seconds = 0;
    return write_bound(problem, found, JsonLayout::one_line);
  }
  Result result = solve(problem, options);
  result.seconds = 0;
  return command == "emit" ? emit(read_listing(path), result.schedule.value())
                           : write_result(problem, result, JsonLayout::one_line);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: probe JOBS ANSWERS\n";
    return 2;
  }
  std::ifstream jobs(argv[1]);
  std::ofstream answers(argv[2], std::ios::binary);
  for (std::string job; std::getline(jobs, job);) {
    std::istringstream words(job);
    std::string command;
    std::string path;
    words >> command >> path;
    Options options{.stats = true};
    for (std::string option; words >> option;) {
      const std::size_t equals = option.find('=');
      set_option(options, option.substr(0, equals), option.substr(equals + 1));
    }
    answers << "@@ " << job << '\n';
    try {
      answers << answer(command, path, options) << '\n';
    } catch (const Error& error) {
      answers << "error: " << error.what() << '\n';
    }
  }
  return jobs.eof() && answers.flush() ? 0 : 1;
}

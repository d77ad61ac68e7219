#include <iostream>
#include <loopfold/io.hpp>
#include <loopfold/names.hpp>
#include <loopfold/solve.hpp>

int main(int argc, char** argv) try {
  const loopfold::Problem loop = loopfold::read_problem(argc > 1 ? argv[1] : "-");
  const loopfold::Options options{.method = loopfold::parse_method(argc > 2 ? argv[2] : "auto"),
                                  .time_limit = 5,
                                  .on_progress = [](const loopfold::Progress& progress) {
                                    std::cerr << "II is at least " << progress.ii_lower_bound
                                              << '\n';
                                  }};
  std::cout << loopfold::write_result(loop, loopfold::solve(loop, options));
} catch (const loopfold::Error& error) {
  std::cerr << error.what() << '\n';
  return 2;
}

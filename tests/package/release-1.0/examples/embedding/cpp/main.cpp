#include <iostream>
#include <loopfold/solve.hpp>

int main() {
  loopfold::Problem loop;
  const int port = loop.add_resource({.name = "port", .capacity = 1});
  const int load = loop.add_operation({.name = "load", .uses = {{.resource = port}}});
  const int store = loop.add_operation({.name = "store", .uses = {{.resource = port}}});
  loop.add_dependence({.from = load, .to = store, .latency = 2});

  const loopfold::Result result = loopfold::solve(loop, {.time_limit = 1});
  if (!result.schedule) {
    std::cerr << result.reason << '\n';
    return 1;
  }
  std::cout << "II " << result.schedule->ii << ", store at " << result.schedule->starts[store]
            << '\n';
}

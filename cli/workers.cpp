#include "workers.hpp"

#include <exception>
#include <future>
#include <thread>
#include <vector>

namespace loopfold::cli {

void run_on_threads(std::size_t wanted, const std::function<void()>& work,
                    const std::function<void(std::size_t)>& on_fewer) {
  std::vector<std::jthread> helpers;
  std::vector<std::promise<bool>> is_needed(wanted > 1 ? wanted - 1 : 0);
  std::size_t kept = is_needed.size();
  try {
    for (std::promise<bool>& promise : is_needed) {
      helpers.emplace_back([&work, needed = promise.get_future()]() mutable {
        if (needed.get()) {
          work();
        }
      });
    }
  } catch (const std::exception&) {
    // The stacks may have taken all the memory, so most threads leave before the work begins.
    kept = helpers.size() / 4;
  }
  for (; helpers.size() > kept; helpers.pop_back()) {
    is_needed[helpers.size() - 1].set_value(false);
  }
  for (std::size_t helper = 0; helper < kept; ++helper) {
    is_needed[helper].set_value(true);
  }
  if (kept < is_needed.size()) {
    on_fewer(kept + 1);
  }
  work();
}

}  // namespace loopfold::cli

// Threads that share one piece of work, as many as the system gives.
#pragma once

#include <cstddef>
#include <functional>

namespace loopfold::cli {

/// Runs `work` on the caller's thread and on others, `wanted` in all. Where the system refuses a
/// thread it uses fewer, and tells `on_fewer` how many. `work` must not throw.
void run_on_threads(std::size_t wanted, const std::function<void()>& work,
                    const std::function<void(std::size_t)>& on_fewer);

}  // namespace loopfold::cli

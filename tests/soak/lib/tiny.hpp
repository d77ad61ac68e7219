// Random tiny problems against enumeration.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "soak/lib/contenders.hpp"

namespace loopfold::soak {

struct Failure {
  std::string method;
  std::string report;  ///< What is wrong, and the command that shows it.
  Problem problem;
};

struct Tally {
  int closed = 0;
  int sound = 0;
  int refused = 0;
  int faults = 0;
  double seconds = 0;
};

struct TinyRun {
  std::uint64_t first_seed = 0;
  int count = 1000;
  int max_operations = 5;
  std::int64_t effort = 200;
  std::vector<Contender> methods = contenders();
  /// Gets each method's first failure of each kind, shrunk.
  std::function<void(const Failure&)> on_failure = [](const Failure&) {};
  /// Gets the name of the method about to run, or an empty one before the enumeration.
  std::function<void(std::uint64_t seed, const std::string& method)> before_call = {};
};

/// Returns a tally per method.
std::map<std::string, Tally> run_tiny(const TinyRun& run);

}  // namespace loopfold::soak

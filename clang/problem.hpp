// A graph as a problem of loopfold's C API, and its solution.
#pragma once

#include "graph.hpp"
#include "loopfold/loopfold.h"

namespace loopfold::plugin {

struct Schedule {
  int ii;
  std::vector<int> starts;  // By operation of the body; `none` for a transparent one.
};

struct Answer {
  std::optional<Schedule> schedule;
  int ii_lower_bound = 1;
  bool infeasible = false;  // Proven, within the range of IIs.
  std::string json;         // The result file, if loops are being saved.
};

// How many registers a schedule may use, of those that the loop's invariants leave.
enum class Registers {
  all,
  all_but_a_few,  // The allocator seldom manages to use every one.
  unlimited,
};

class Problem {
 public:
  Problem(const Graph& graph, const Machine& machine, const std::string& name, int max_stages,
          Registers registers);

  Answer solve(int min_ii, int max_ii, int64_t effort) const;
  std::string json() const;
  // A result file with another scheduler's schedule.
  std::string result_json(const Schedule& schedule) const;

 private:
  void add_operations(const Graph& graph, const Machine& machine, int max_stages);
  std::vector<int> add_values(const Body& body, const Machine& machine);
  std::vector<int> add_flags(const Body& body, const Machine& machine);
  void add_loop_control(const Body& body, ArrayRef<int> flag_results);

  std::unique_ptr<loopfold_problem, decltype(&loopfold_free_problem)> problem_;
  std::vector<int> index_;  // Of each of the body's operations in the problem, or `none`.
  Registers registers_;
  bool assigns_flags_ = false;
};

}  // namespace loopfold::plugin

#include "problem.hpp"

#include "flags.hpp"

namespace loopfold::plugin {
namespace {

std::string taken(char* text) {
  const std::string copy = text == nullptr ? "" : text;
  loopfold_free_string(text);
  return copy;
}

// We made the problem, so an error from the library is our fault or its own.
void require(bool success, char* error) {
  if (!success) {
    reportFatalInternalError(Twine("loopfold: ") + taken(error));
  }
}

// How much of each register file the loop's invariants take.
std::map<int, int> invariant_pressure(const Body& body, const Machine& machine) {
  const MachineRegisterInfo& registers = body.block->getParent()->getRegInfo();
  std::map<int, int> pressure;
  DenseSet<Register> seen;
  for (const MachineInstr* instruction : body.instructions) {
    for (const MachineOperand& read : instruction->all_uses()) {
      const Register reg = read.getReg();
      if (!instruction->isPHI() && reg.isVirtual() && !read.isUndef() &&
          registers.getVRegDef(reg)->getParent() != body.block && seen.insert(reg).second) {
        const TargetRegisterClass* kind = registers.getRegClass(reg);
        pressure[machine.file_of(kind)] += machine.size_of(kind);
      }
    }
  }
  return pressure;
}

}  // namespace

Problem::Problem(const Graph& graph, const Machine& machine, const std::string& name,
                 int max_stages, Registers registers)
    : problem_(loopfold_new_problem(name.c_str()), loopfold_free_problem), registers_(registers) {
  add_operations(graph, machine, max_stages);
  const std::vector<int> results = add_values(graph.body, machine);
  const std::vector<int> flag_results = add_flags(graph.body, machine);
  for (const Arc& arc : graph.arcs) {
    const int result = arc.kind == ArcKind::data   ? results[arc.value]
                       : arc.kind == ArcKind::flag ? flag_results[arc.value]
                                                   : none;
    const int added =
        loopfold_add_dependence(problem_.get(), index_[arc.from], index_[arc.to], arc.latency,
                                arc.distance, result == none ? LOOPFOLD_ORDER : LOOPFOLD_DATA);
    if (result > 0) {
      loopfold_set_result_read(problem_.get(), added, result);
    }
  }
  add_loop_control(graph.body, flag_results);
}

void Problem::add_operations(const Graph& graph, const Machine& machine, int max_stages) {
  for (const Resource& resource : graph.reservations.resources) {
    loopfold_add_resource(problem_.get(), resource.name.c_str(), resource.capacity);
  }
  const Body& body = graph.body;
  index_.assign(body.size(), none);
  for (const auto& [index, operation] : enumerate(body.operations)) {
    if (operation.role == Role::transparent) {
      continue;
    }
    const StringRef opcode = operation.role == Role::move
                                 ? "move"
                                 : machine.target().getInstrInfo()->getName(
                                       body.instructions[operation.instruction]->getOpcode());
    const std::string name = formatv("{0}.{1}", opcode, index);
    index_[index] = loopfold_add_operation(problem_.get(), name.c_str(), 1, 0);
    loopfold_set_stages(problem_.get(), index_[index], LOOPFOLD_NONE, max_stages - 1);
    for (const Hold& hold : graph.reservations.holds[index]) {
      loopfold_add_use(problem_.get(), index_[index], LOOPFOLD_NONE, hold.resource, hold.amount,
                       hold.offset, hold.cycles);
    }
  }
}

// Returns which result of its producer each value is.
std::vector<int> Problem::add_values(const Body& body, const Machine& machine) {
  std::map<int, int> invariants = invariant_pressure(body, machine);
  std::map<int, int> capacities;
  for (const LoopValue& value : body.values) {
    int& capacity = capacities[machine.file_of(value.registers)];
    capacity = std::max(capacity, machine.capacity(value.registers));
  }
  std::map<int, int> files;
  std::vector<int> results(body.values.size(), none);
  for (const auto& [index, value] : enumerate(body.values)) {
    if (value.producer == none || index_[value.producer] == none) {
      continue;
    }
    const int set = machine.file_of(value.registers);
    if (!files.contains(set)) {
      const int spare = registers_ == Registers::all_but_a_few ? capacities[set] / 12 : 0;
      files[set] = loopfold_add_register_file(
          problem_.get(), machine.target().getRegisterInfo()->getRegPressureSetName(set),
          registers_ == Registers::unlimited
              ? LOOPFOLD_NONE
              : std::max(capacities[set] - invariants[set] - spare, 0));
    }
    results[index] = loopfold_add_result(problem_.get(), index_[value.producer], files[set],
                                         machine.size_of(value.registers), 0);
  }
  return results;
}

// A physical register cannot be carried from one stage to the next, or hold two values at once.
std::vector<int> Problem::add_flags(const Body& body, const Machine& machine) {
  std::map<unsigned, int> files;
  std::vector<int> results;
  for (const FlagValue& flag : body.flags) {
    SmallSetVector<int, 4> group;
    group.insert(index_[flag.writer]);
    for (const auto& [reader, operand] : flag.readers) {
      group.insert(index_[reader] == none ? group[0] : index_[reader]);
    }
    if (group.size() > 1) {
      loopfold_add_same_stage(problem_.get(), group.getArrayRef().data(), group.size());
    }
    if (count_if(body.flags, [&](const FlagValue& other) { return other.reg == flag.reg; }) == 1) {
      results.push_back(none);
      continue;
    }
    if (!files.contains(flag.reg)) {
      const char* name = machine.target().getRegisterInfo()->getName(flag.reg);
      files[flag.reg] = loopfold_add_register_file(
          problem_.get(), (name + std::string(" flags")).c_str(), LOOPFOLD_NONE);
      loopfold_add_register(problem_.get(), files[flag.reg], name);
      assigns_flags_ = true;
    }
    results.push_back(loopfold_add_result(problem_.get(), group[0], files[flag.reg], 1, 0));
  }
  return results;
}

// No iteration begins before the one before it has passed its exit test, so that is in stage 0.
void Problem::add_loop_control(const Body& body, ArrayRef<int> flag_results) {
  if (body.branch == none) {
    return;
  }
  loopfold_problem* problem = problem_.get();
  const int branch = index_[body.branch];
  int next_stage = none;
  if (branch != none) {
    // The branch is in the last slot: stage 1 begins a cycle after it.
    next_stage = loopfold_add_operation(problem, "stage 1", 0, 0);
    loopfold_set_stages(problem, branch, LOOPFOLD_NONE, 0);
    loopfold_set_stages(problem, next_stage, 1, 1);
    loopfold_add_dependence(problem, next_stage, branch, -1, 0, LOOPFOLD_ORDER);
  }
  for (const auto& [index, flag] : enumerate(body.flags)) {
    if (!is_contained(make_first_range(flag.readers), body.branch)) {
      continue;
    }
    loopfold_set_stages(problem, index_[flag.writer], LOOPFOLD_NONE, 0);
    if (next_stage != none && flag_results[index] != none) {
      // The branch is also last in its slot, so nothing there may write its flags.
      loopfold_set_result_read(
          problem,
          loopfold_add_dependence(problem, index_[flag.writer], next_stage, 0, 0, LOOPFOLD_DATA),
          flag_results[index]);
    }
  }
  for (const Access& read : body.operations[body.branch].reads) {
    for (const auto& [value, distance] : body.origins(read.value)) {
      if (branch == none && distance == 0) {
        loopfold_set_stages(problem, index_[body.values[value].producer], LOOPFOLD_NONE, 0);
      }
    }
  }
}

Answer Problem::solve(int min_ii, int max_ii, int64_t effort) const {
  const std::unique_ptr<loopfold_options, decltype(&loopfold_free_options)> options(
      loopfold_new_options(), loopfold_free_options);
  char* error = nullptr;
  const auto set = [&](const char* name, const std::string& value) {
    const bool accepted = loopfold_set_option(options.get(), name, value.c_str(), &error);
    require(accepted, error);
  };
  set("effort", std::to_string(effort));
  set("objective", "none");
  // Without register limits one quick pass is nearly as good, but it cannot assign the flags.
  set("method", registers_ == Registers::unlimited && !assigns_flags_ ? "ims" : "auto");
  set("min-ii", std::to_string(min_ii));
  set("max-ii", std::to_string(max_ii));
  const std::unique_ptr<const loopfold_result, decltype(&loopfold_free_result)> result(
      loopfold_solve(problem_.get(), options.get(), &error), loopfold_free_result);
  require(result != nullptr, error);

  Answer answer{.ii_lower_bound = static_cast<int>(result->ii_lower_bound),
                .infeasible = result->status == LOOPFOLD_INFEASIBLE};
  if (const loopfold_schedule* found = result->schedule) {
    answer.schedule = Schedule{static_cast<int>(found->ii)};
    for (const int index : index_) {
      answer.schedule->starts.push_back(index == none ? none : found->starts[index]);
    }
  }
  if (!flags::save.empty()) {
    answer.json = taken(loopfold_result_json(problem_.get(), result.get(), &error));
    require(error == nullptr, error);
  }
  return answer;
}

std::string Problem::json() const {
  char* error = nullptr;
  const std::string text = taken(loopfold_problem_json(problem_.get(), &error));
  require(error == nullptr, error);
  return text;
}

std::string Problem::result_json(const Schedule& schedule) const {
  json::Array entries;
  for (const auto& [index, start] : zip(index_, schedule.starts)) {
    if (index == none) {
      continue;
    }
    json::Object entry{{"operation", loopfold_operation_name(problem_.get(), index)},
                       {"start", start}};
    json::Array registers;
    bool any_named = false;
    for (int result = 0; result < loopfold_result_count(problem_.get(), index); ++result) {
      const char* name = loopfold_register_name(problem_.get(), index, result, 0);
      registers.push_back(name == nullptr ? json::Value(nullptr) : json::Value(name));
      any_named |= name != nullptr;
    }
    if (any_named) {
      entry["registers"] = std::move(registers);
    }
    entries.push_back(std::move(entry));
  }
  return formatv("{0:2}\n",
                 json::Value(json::Object{
                     {"version", 1}, {"ii", schedule.ii}, {"schedule", std::move(entries)}}));
}

}  // namespace loopfold::plugin

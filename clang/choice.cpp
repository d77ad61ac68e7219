#include "choice.hpp"

#include "flags.hpp"
#include "induction.hpp"
#include "obstacles.hpp"
#include "save.hpp"

namespace loopfold::plugin {
namespace {

int real_operations(const Body& body) {
  return count_if(body.operations, [](const auto& one) { return one.role != Role::transparent; });
}

// Arcs between instructions as arcs between their operations.
std::vector<Arc> between_operations(std::vector<Arc> arcs, const Body& body) {
  std::vector<int> operation_at(body.instructions.size(), none);
  for (const auto& [index, operation] : enumerate(body.operations)) {
    if (operation.instruction != none) {
      operation_at[operation.instruction] = index;
    }
  }
  for (Arc& arc : arcs) {
    arc.from = operation_at[arc.from];
    arc.to = operation_at[arc.to];
  }
  return arcs;
}

class Chooser {
 public:
  Chooser(const LoopContext& context, Trials& trials)
      : context_(context),
        machine_(context.machine),
        trials_(trials),
        body_(read_body(*context.loop.getHeader(), machine_)),
        pragma_ii_(context.source.pragma().ii),
        trip_count_(context.source.max_trip_count()),
        max_stages_(std::min<int>(flags::max_stages, trip_count_.value_or(flags::max_stages))) {}

  Verdict run() {
    const int size = real_operations(body_);
    if (size == 0 || std::cmp_greater(size, flags::max_operations.getValue())) {
      return {.reason = size == 0 ? std::string("it is empty")
                                  : formatv("it has {0} operations, and -loopfold-max-operations "
                                            "is {1}",
                                            size, flags::max_operations.getValue())};
    }
    memory_ = between_operations(context_.source.memory_arcs(), body_);
    loosen_bases(body_, machine_);
    find_bound();
    verdict_.stock = trials_.stock(*body_.block, context_.source, context_.offered);
    find_llvm_schedule(size);
    if (!flags::save.empty()) {
      save_loop();
    }
    if (!may_rewrite(machine_.target())) {
      verdict_.reason = "on this target loops are only analysed";
    } else if (!verdict_.stock->cost) {
      verdict_.reason = "LLVM does not keep it as a loop without branches";
    } else {
      search();
    }
    return std::move(verdict_);
  }

 private:
  void find_bound() {
    const Graph graph = graph_of(body_, memory_, machine_, Detail::kernel);
    const auto [busiest, resource] = graph.reservations.bound();
    const int recurrence = recurrence_bound(body_.size(), graph.arcs);
    bound_ = std::max(busiest, recurrence);
    if (recurrence <= busiest) {
      verdict_.limit = formatv("the resource '{0}' needs an II of {1}, and recurrences need {2}",
                               graph.reservations.resources[resource].name, busiest, recurrence);
      return;
    }
    const bool through_memory = any_of(overlong_circuit(body_.size(), graph.arcs, recurrence - 1),
                                       [](const Arc& arc) { return arc.kind == ArcKind::memory; });
    verdict_.limit = formatv("a recurrence through {0} needs an II of {1}, and resources need {2}",
                             through_memory ? "accesses to memory that may overlap" : "registers",
                             recurrence, busiest);
  }

  void find_llvm_schedule(int size) {
    // LLVM's scheduler has no budget, and its time grows with about the cube of the size.
    constexpr int largest = 256;
    verdict_.llvm_schedule = verdict_.stock->schedule;
    if (context_.is_reported && !context_.offered && SwingHost::is_offered(context_.loop)) {
      verdict_.is_too_large_for_llvm = size > largest;
      if (size <= largest) {
        verdict_.llvm_schedule = trials_.llvm_schedule(*body_.block, context_.source);
      }
    }
  }

  void save_loop() const {
    const Graph graph = graph_of(without_overheads(body_), memory_, machine_, Detail::loop);
    const Problem problem(graph, machine_, context_.name, flags::max_stages, Registers::all);
    save(context_, ".json", problem.json());
    if (const std::optional<SwingSchedule>& found = verdict_.llvm_schedule) {
      Schedule schedule{found->ii};
      for (const Operation& operation : graph.body.operations) {
        schedule.starts.push_back(
            operation.role == Role::transparent ? none : found->starts[operation.instruction]);
      }
      save(context_, ".llvm.result.json", problem.result_json(schedule));
    }
  }

  int stock_stages() const {
    const std::optional<SwingSchedule>& found = verdict_.stock->schedule;
    return found && found->used ? found->stages : 1;
  }

  // Whether to take a schedule whatever it costs. A pragma's II is met if it can be.
  bool is_demanded() const {
    const std::optional<SwingSchedule>& found = verdict_.stock->schedule;
    return flags::always || (pragma_ii_ != 0 && !(found && found->is_safe && !found->fault));
  }

  // The largest II that could still be a gain.
  int max_useful_ii() const {
    const Cost& stock = *verdict_.stock->cost;
    const int cycles = static_cast<int>(std::ceil(stock.cycles));
    if (is_demanded()) {
      return 2 * std::max(cycles, bound_) + 8;
    }
    return stock.packets > bound_ && stock.packets < cycles ? cycles : cycles - 1;
  }

  // Why the candidate is no gain, or nothing if it is one.
  std::optional<std::string> objection(const Candidate& ours) const {
    const Cost& stock = *verdict_.stock->cost;
    if (is_demanded()) {
      return std::nullopt;
    }
    if (!(ours.cost < stock)) {
      return formatv("at II {0} an iteration would take {1}, against {2} now", ours.ii,
                     to_text(ours.cost), to_text(stock));
    }
    // Filling and draining the pipeline takes about as long as a pass for each further stage.
    if (trip_count_ && (*trip_count_ + ours.kernel.stages - 1) * ours.cost.cycles >
                           (*trip_count_ + stock_stages() - 1) * stock.cycles) {
      return formatv("its {0} iterations at most do not repay {1} stages", *trip_count_,
                     ours.kernel.stages);
    }
    return std::nullopt;
  }

  void search() {
    const int least = pragma_ii_ != 0 ? pragma_ii_ : bound_;
    const int most = pragma_ii_ != 0 ? pragma_ii_ : max_useful_ii();
    verdict_.reason =
        pragma_ii_ != 0
            ? formatv("no schedule was found at the pragma's II of {0}", pragma_ii_).str()
            : formatv("an iteration takes {0}, and no schedule is shorter",
                      to_text(*verdict_.stock->cost));
    for (int ii = least; ii <= most && ii >= bound_; ++ii) {
      if (const std::optional<Graph> graph = with_copies_for(ii, body_, memory_, machine_)) {
        // With much to gain, a few spills may be a fair price.
        if (!attempt(*graph, most, Registers::all_but_a_few) &&
            most - ii >= std::max(2, most / 6)) {
          attempt(*graph, most, Registers::unlimited);
        }
        break;
      }
    }
    // A pragma's II leaves out the copies and the stalls, as it does for LLVM.
    if (pragma_ii_ != 0 && is_demanded() && !verdict_.taken && !verdict_.fault) {
      attempt(graph_of(body_, memory_, machine_, Detail::loop), most, Registers::unlimited);
    }
  }

  // Returns whether there is a schedule.
  bool attempt(const Graph& graph, int max_ii, Registers registers) {
    const Problem problem(graph, machine_, context_.name, max_stages_, registers);
    const int64_t effort = divideCeil(int64_t{flags::effort} * real_operations(graph.body), 32);
    const Answer answer = problem.solve(std::max(pragma_ii_, 1), max_ii, effort);
    if (!flags::save.empty()) {
      save(context_, ".kernel.json", problem.json());
      save(context_, ".kernel.result.json", answer.json);
    }
    if (answer.schedule) {
      weigh(graph, answer);
    } else if (pragma_ii_ == 0) {
      verdict_.reason = formatv(
          "an iteration takes {0}, and no shorter schedule {1}", to_text(*verdict_.stock->cost),
          answer.infeasible ? "fits the stages and registers" : "was found within the effort");
    }
    return answer.schedule.has_value();
  }

  void weigh(const Graph& graph, const Answer& answer) {
    std::optional<Kernel> kernel = kernel_of(graph, *answer.schedule, machine_);
    if (!kernel) {
      verdict_.reason = "the instructions of one cycle of its schedule have no valid order";
      return;
    }
    for (const MachineInstr* instruction : body_.instructions) {
      for (MachineMemOperand* access : instruction->memoperands()) {
        kernel->accesses[access] = machine_.unpaired(
            kernel->stages > 1 ? context_.source.in_any_iteration(access) : access);
      }
    }
    const auto [fault, cost] = trials_.ours(*kernel, context_.source);
    if (fault) {
      verdict_.fault = fault;
      return;
    }
    if (!cost) {
      verdict_.reason = "its kernel would have branches inside";
      return;
    }
    Candidate candidate{std::move(*kernel), answer.schedule->ii, answer.ii_lower_bound, *cost,
                        answer.schedule->ii == pragma_ii_};
    if (std::optional<std::string> why = objection(candidate)) {
      verdict_.reason = std::move(*why);
    } else {
      verdict_.taken = std::move(candidate);
    }
  }

  const LoopContext& context_;
  const Machine& machine_;
  Trials& trials_;
  Body body_;
  int pragma_ii_;
  std::optional<int> trip_count_;
  int max_stages_;
  std::vector<Arc> memory_;
  int bound_ = 1;
  Verdict verdict_;
};

}  // namespace

Verdict choose(const LoopContext& context, Trials& trials) {
  if (context.source.pragma().disabled) {
    return {.reason = "a pragma disables pipelining"};
  }
  if (constexpr unsigned longest = 4096;
      static_cast<unsigned>(context.source.pragma().ii) > longest) {
    return {.reason = formatv("the pragma's II is above {0}", longest)};
  }
  if (std::optional<std::string> obstacle = obstacle_in(context.loop, context.machine)) {
    return {.reason = std::move(*obstacle)};
  }
  return Chooser(context, trials).run();
}

std::string to_text(const Cost& cost) {
  const auto counted = [](double amount, StringRef unit) -> std::string {
    return formatv("{0} {1}{2}", format("%.4g", amount), unit, amount == 1 ? "" : "s");
  };
  return (cost.packets == 0 ? "" : counted(cost.packets, "packet") + " in ") +
         counted(cost.cycles, "cycle");
}

}  // namespace loopfold::plugin

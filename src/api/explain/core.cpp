// Deletion filtering by halves. Dropping an operation, dependence, resource, register file, rule or
// limit only relaxes a problem, so an element that is needed once is needed in every smaller part
// too, and one pass gives a minimal core. Only a proof of infeasibility lets an element go.
#include "api/explain/core.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <set>
#include <span>
#include <utility>

#include "api/explain/order_rules.hpp"
#include "api/explain/rules.hpp"
#include "api/explain/wording.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::explaining {
namespace {

enum class Fate { undecided, needed, dropped };
using Fates = std::vector<Fate>;

constexpr std::array limit_members = {&Limits::min_ii, &Limits::max_ii, &Limits::max_stages,
                                      &Limits::max_length};
constexpr int ii_limit_count = 2;  // They come first.
constexpr int gone = -1;

struct Selection {
  Selection(const Problem& problem, Fate fate)
      : liftings(rules_of(problem)),
        operations(problem.operations.size(), fate),
        resources(problem.resources.size(), fate),
        register_files(problem.register_files.size(), fate),
        rules(liftings.size(), fate),
        limits(limit_members.size(), fate),
        dependences(problem.dependences.size(), fate) {}

  std::vector<Change> liftings;  // One per rule.
  Fates operations;
  Fates resources;
  Fates register_files;
  Fates rules;
  Fates limits;
  Fates dependences;
};

/// Copies the elements that are not dropped, and returns their new indices.
template <typename Element>
std::vector<int> copy_kept(const std::vector<Element>& all, const Fates& fates,
                           std::vector<Element>& kept) {
  std::vector<int> indices(all.size(), gone);
  for (int index = 0; index < count(all); ++index) {
    if (fates[index] != Fate::dropped) {
      indices[index] = count(kept);
      kept.push_back(all[index]);
    }
  }
  return indices;
}

void renumber(std::vector<Use>& uses, const std::vector<int>& resources) {
  for (Use& use : uses) {
    use.resource = resources[use.resource];
  }
  std::erase_if(uses, [](const Use& use) { return use.resource == gone; });
}

void renumber(Operation& operation, const std::vector<int>& resources,
              const std::vector<int>& files) {
  renumber(operation.uses, resources);
  bool has_free_choice = false;
  for (std::vector<Use>& alternative : operation.alternatives) {
    renumber(alternative, resources);
    has_free_choice = has_free_choice || alternative.empty();
  }
  if (has_free_choice) {
    operation.alternatives.clear();
  }
  for (Value& value : values_of(operation)) {
    value.register_file = files[value.register_file];
  }
}

/// Frees the dropped files of their capacity, and removes the results of operations that write no
/// other file. A result beside a kept one stays, so that every index of a result holds, and with it
/// its file. Returns the files that are left.
Fates release_files(const Selection& selection, Problem& problem) {
  Fates left = selection.register_files;
  const auto is_released = [&](const Value& value) {
    return selection.register_files[value.register_file] == Fate::dropped;
  };
  for (int file = 0; file < count(left); ++file) {
    if (left[file] == Fate::dropped) {
      problem.register_files[file] = {problem.register_files[file].name};
    }
  }
  for (int op = 0; op < count(problem.operations); ++op) {
    Operation& operation = problem.operations[op];
    if (selection.operations[op] == Fate::dropped ||
        std::ranges::all_of(results_of(operation), is_released)) {
      operation.result.reset();
      operation.results.clear();
    }
    for (const Value& value : results_of(operation)) {
      left[value.register_file] = Fate::needed;
    }
  }
  return left;
}

void copy_joint_rules(const Problem& problem, const std::vector<int>& operations, Problem& part) {
  for (std::vector<int> list : problem.same_stage) {
    std::ranges::transform(list, list.begin(), [&](int op) { return operations[op]; });
    std::erase(list, gone);
    part.same_stage.push_back(std::move(list));
  }
  for (RegisterGroup group : problem.register_groups) {
    for (ResultOf& value : group.values) {
      value.operation = operations[value.operation];  // `tidy_rules` removes those that are gone.
    }
    part.register_groups.push_back(std::move(group));
  }
  const auto translate = [&](std::vector<int>& list) {
    std::ranges::transform(list, list.begin(), [&](int op) { return operations[op]; });
  };
  for (Hazard hazard : problem.hazards) {
    translate(hazard.operations);
    std::ranges::for_each(hazard.followed_by, translate, &Follower::operations);
    part.hazards.push_back(std::move(hazard));
  }
}

Problem selected(Problem problem, const Selection& selection) {
  for (int rule = 0; rule < count(selection.rules); ++rule) {
    if (selection.rules[rule] == Fate::dropped) {
      change_rule(problem, selection.liftings[rule]);
    }
  }
  const Fates files_left = release_files(selection, problem);
  Problem part{.name = problem.name.empty() ? "core" : problem.name + "_core",
               .clock_period = problem.clock_period,
               .issue_width = problem.issue_width};
  const auto resources = copy_kept(problem.resources, selection.resources, part.resources);
  const auto files = copy_kept(problem.register_files, files_left, part.register_files);
  const auto operations = copy_kept(problem.operations, selection.operations, part.operations);
  for (Operation& operation : part.operations) {
    renumber(operation, resources, files);
    operation.home_stage.reset();  // It rules nothing out.
  }
  for (int index = 0; index < count(problem.dependences); ++index) {
    Dependence dependence = problem.dependences[index];
    dependence.from = operations[dependence.from];
    dependence.to = operations[dependence.to];
    dependence.late.reset();  // It rules nothing out.
    if (selection.dependences[index] != Fate::dropped && dependence.from != gone &&
        dependence.to != gone) {
      part.add_dependence(dependence);
    }
  }
  for (std::size_t limit = 0; limit < limit_members.size(); ++limit) {
    if (selection.limits[limit] != Fate::dropped) {
      part.limits.*limit_members[limit] = problem.limits.*limit_members[limit];
    }
  }
  copy_joint_rules(problem, operations, part);
  tidy_rules(part);
  return part;
}

void set_fates(Fates& fates, std::span<const int> elements, Fate fate) {
  for (const int element : elements) {
    fates[element] = fate;
  }
}

std::vector<int> indices_where(const Fates& fates, bool (*wanted)(Fate)) {
  std::vector<int> indices;
  for (int index = 0; index < count(fates); ++index) {
    if (wanted(fates[index])) {
      indices.push_back(index);
    }
  }
  return indices;
}

bool is_undecided(Fate fate) { return fate == Fate::undecided; }
bool is_kept(Fate fate) { return fate != Fate::dropped; }

class Minimiser {
 public:
  Minimiser(const Problem& problem, IiLimits ii_limits, Prober& prober)
      : problem_(problem), prober_(prober), selection_(problem, Fate::undecided) {
    if (ii_limits == IiLimits::fixed) {
      std::ranges::fill_n(selection_.limits.begin(), ii_limit_count, Fate::needed);
    }
  }

  /// Tries to drop every undecided element, giving each probe this share of the budget.
  /// True if none is left undecided.
  bool pass(double share) {
    bool decided = true;
    for (Fates* fates : {&selection_.operations, &selection_.resources, &selection_.register_files,
                         &selection_.rules, &selection_.limits, &selection_.dependences}) {
      drop_idle();
      drop_by_halves(*fates, share);
      decided = decided && std::ranges::none_of(*fates, is_undecided);
    }
    return decided;
  }

  [[nodiscard]] Core core(bool minimal) const {
    std::vector<Change> rules;
    for (const int rule : indices_where(selection_.rules, is_kept)) {
      rules.push_back(selection_.liftings[rule]);
    }
    return {.problem = selected(problem_, selection_),
            .operations = indices_where(selection_.operations, is_kept),
            .dependences = indices_where(selection_.dependences, is_kept),
            .resources = indices_where(selection_.resources, is_kept),
            .rules = std::move(rules),
            .minimal = minimal};
  }

 private:
  /// Drops, without a probe, what cannot constrain the operations that are left.
  void drop_idle() {
    Fates resources(problem_.resources.size(), Fate::dropped);
    Fates files(problem_.register_files.size(), Fate::dropped);
    for (const int op : indices_where(selection_.operations, is_kept)) {
      const Operation& operation = problem_.operations[op];
      for_each_use(operation, [&](const Use& use) {
        resources[use.resource] = selection_.resources[use.resource];
      });
      for (const Value& value : results_of(operation)) {
        if (capacity_of(problem_.register_files[value.register_file])) {
          files[value.register_file] = selection_.register_files[value.register_file];
        }
      }
    }
    selection_.resources = std::move(resources);
    selection_.register_files = std::move(files);
    for (int index = 0; index < count(problem_.dependences); ++index) {
      const Dependence& dependence = problem_.dependences[index];
      if (!is_kept(selection_.operations[dependence.from]) ||
          !is_kept(selection_.operations[dependence.to])) {
        selection_.dependences[index] = Fate::dropped;
      }
    }
    for (std::size_t limit = 0; limit < limit_members.size(); ++limit) {
      if (!(problem_.limits.*limit_members[limit])) {
        selection_.limits[limit] = Fate::dropped;
      }
    }
    drop_idle_rules();
  }

  void drop_idle_rules() {
    const std::vector<Change>& liftings = selection_.liftings;
    const auto order = std::ranges::find(liftings, Change::Kind::issue_width, &Change::kind);
    const bool is_order_lifted =
        order != liftings.end() && !is_kept(selection_.rules[order - liftings.begin()]);
    for (int rule = 0; rule < count(liftings); ++rule) {
      if (is_idle(liftings[rule]) || (is_order_lifted && falls_with_order(liftings[rule]))) {
        selection_.rules[rule] = Fate::dropped;
      }
    }
  }

  [[nodiscard]] bool is_idle(const Change& rule) const {
    if (rule.kind == Change::Kind::assignment) {
      return !is_kept(selection_.register_files[rule.index]);
    }
    if (rule.kind == Change::Kind::in_place) {
      return !is_kept(selection_.dependences[rule.index]);
    }
    const auto is_left = [&](int op) { return is_kept(selection_.operations[op]); };
    return rule.kind != Change::Kind::clock_period && rule.kind != Change::Kind::issue_width &&
           std::ranges::none_of(operations_of(problem_, rule), is_left);
  }

  void drop_by_halves(Fates& fates, double share) {
    const std::vector<int> undecided = indices_where(fates, is_undecided);
    std::vector<std::span<const int>> pending;
    if (!undecided.empty()) {
      pending.emplace_back(undecided);
    }
    while (!pending.empty() && !prober_.exhausted()) {
      const std::span<const int> elements = pending.back();
      pending.pop_back();
      assert(!elements.empty());
      set_fates(fates, elements, Fate::dropped);
      const Problem part = selected(problem_, selection_);
      const Status status =
          part.operations.empty() ? Status::optimal : prober_.probe(part, share).status;
      if (status == Status::infeasible) {
        continue;
      }
      const bool needed = elements.size() == 1 && status != Status::unknown;
      set_fates(fates, elements, needed ? Fate::needed : Fate::undecided);
      if (elements.size() > 1) {
        pending.push_back(elements.first(elements.size() / 2));
        pending.push_back(elements.subspan(elements.size() / 2));
      }
    }
  }

  const Problem& problem_;
  Prober& prober_;
  Selection selection_;
};

}  // namespace

Core minimise(const Problem& problem, IiLimits ii_limits, Prober& prober) {
  // Quick probes go first, so that the slow ones meet a smaller problem.
  constexpr double quick_share = 0.02;
  constexpr double slow_share = 0.3;
  Minimiser minimiser(problem, ii_limits, prober);
  const bool minimal = minimiser.pass(quick_share) || minimiser.pass(slow_share);
  return minimiser.core(minimal);
}

Problem core_of(const Problem& problem, const Reason& reason, std::optional<Time> max_ii) {
  Selection selection(problem, Fate::dropped);
  set_fates(selection.operations, reason.operations, Fate::needed);
  set_fates(selection.dependences, reason.dependences, Fate::needed);
  set_fates(selection.resources, reason.resources, Fate::needed);
  std::set<std::pair<Change::Kind, int>> cited;
  for (const Change& rule : reason.rules) {
    cited.emplace(rule.kind, rule.index);
  }
  for (int rule = 0; rule < count(selection.rules); ++rule) {
    if (cited.contains({selection.liftings[rule].kind, selection.liftings[rule].index})) {
      selection.rules[rule] = Fate::needed;
    }
  }
  Problem part = selected(problem, selection);
  part.limits.max_ii = max_ii;
  return part;
}

}  // namespace loopfold::explaining

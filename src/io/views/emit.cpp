// Code for a trip count known only at run time is the code for the shortest run that passes through
// the kernel once, with the kernel's passes made a formula. A listing's iterations that do not fill
// a pass run afterwards, in a plain loop on the listing's own registers.
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "io/listing/body.hpp"
#include "io/views/code.hpp"
#include "io/views/remainder.hpp"
#include "io/views/renaming.hpp"
#include "loopfold/error.hpp"
#include "loopfold/verify.hpp"
#include "loopfold/views.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/core/metrics.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::views {
namespace {

using Speller = std::function<std::string(const Issue&, const Block&)>;

Schedule checked_schedule(const Problem& problem, Schedule schedule, const EmitOptions& options) {
  if (options.trip_count && (*options.trip_count < 0 || *options.trip_count > model::max_time)) {
    throw Error(fmt::format("the trip count must be from 0 to {}, not {}", model::max_time,
                            *options.trip_count));
  }
  if (const Verification check = verify(problem, schedule); !check.ok()) {
    throw Error("cannot emit a schedule that breaks a rule: " + check.violations.front());
  }
  normalise(schedule);
  return schedule;
}

Code pipelined_code(const Problem& problem, const Schedule& schedule, std::int64_t unroll,
                    const EmitOptions& options) {
  Code code{.ii = schedule.ii,
            .stages = stage_count(schedule),
            .unroll = unroll,
            .trip_count = options.trip_count};
  code.blocks =
      lay_out_pipeline(problem, schedule, unroll, code.trip_count.value_or(code.fewest_trips()));
  return code;
}

void leave_out(int op, std::vector<Block>& blocks) {
  for (Block& block : blocks) {
    for (Bundle& bundle : block.bundles) {
      std::erase_if(bundle.issues, [&](const Issue& issue) { return issue.op == op; });
    }
    std::erase_if(block.bundles, [](const Bundle& bundle) { return bundle.issues.empty(); });
  }
}

/// " @p1" for an operation that had a choice.
std::string chosen_units(const Problem& problem, const Schedule& schedule, const Issue& issue) {
  std::string text;
  if (const auto& alternatives = problem.operations[issue.op].alternatives;
      alternatives.size() > 1) {
    for (const Use& use :
         alternatives[issue.alternative.value_or(schedule.alternatives[issue.op])]) {
      text += (text.empty() ? " @" : "+") + problem.resources[use.resource].name;
    }
  }
  return text;
}

std::string printed_code(const Problem& problem, const Schedule& schedule, Code code,
                         const Speller& spell, EmitFormat format) {
  std::erase_if(code.blocks,
                [](const Block& block) { return block.cycles == 0 && block.advance == 0; });
  for (Block& block : code.blocks) {
    for (Bundle& bundle : block.bundles) {
      for (Issue& issue : bundle.issues) {
        issue.text = spell(issue, block) + chosen_units(problem, schedule, issue);
      }
    }
  }
  return format == EmitFormat::json ? code_json(problem, code) : code_text(problem, code);
}

}  // namespace
}  // namespace loopfold::views

namespace loopfold {

std::string emit(const Problem& problem, const Schedule& schedule, const EmitOptions& options) {
  const Schedule checked = views::checked_schedule(problem, schedule, options);
  const auto spell = [&](const views::Issue& issue, const views::Block& block) {
    return fmt::format("{}[{}]", problem.operations[issue.op].name,
                       views::plus_constant("i", issue.iteration - block.counter));
  };
  return views::printed_code(problem, checked, views::pipelined_code(problem, checked, 1, options),
                             spell, options.format);
}

std::string emit(const Listing& listing, const Schedule& schedule, const EmitOptions& options) {
  const Problem& problem = listing.problem;
  const auto agree = [](const Operation& operation, const listing::Instruction& instruction) {
    return operation.result.has_value() ==
           std::ranges::any_of(instruction.writes, &listing::Write::is_result);
  };
  if (!listing.body || !std::ranges::equal(problem.operations, listing.body->instructions, agree)) {
    throw Error("the listing's problem no longer matches its instructions");
  }
  const Schedule checked = views::checked_schedule(problem, schedule, options);
  views::Renaming renaming(problem, *listing.body, checked);
  views::Code code = views::pipelined_code(problem, checked, renaming.unroll_factor(), options);
  const std::int64_t trips = code.trip_count.value_or(code.fewest_trips());
  renaming.choose_names(trips, code);
  code.registers = renaming.plan();
  if (!code.trip_count) {
    code.blocks.back().advance = trips - code.blocks.back().counter;
    code.blocks.push_back(views::plain_loop(problem, *listing.body));
  }
  for (int op = 0; op < count(problem.operations); ++op) {
    if (listing.body->instructions[op].role == listing::Role::branch) {
      code.registers->branch = problem.operations[op].name;
      views::leave_out(op, code.blocks);
    }
  }
  const auto spell = [&](const views::Issue& issue, const views::Block& block) {
    return renaming.spell(issue, block);
  };
  return views::printed_code(problem, checked, std::move(code), spell, options.format);
}

}  // namespace loopfold

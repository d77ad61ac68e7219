// Code for a trip count known only at run time is the code for the shortest run that passes through
// the kernel once, with the kernel's passes made a formula. A listing's iterations that do not fill
// a pass run afterwards, in a plain loop. An unrolled schedule is laid out as a loop of its own,
// and only then told in the iterations of the original.
#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <functional>
#include <span>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/body.hpp"
#include "io/views/code.hpp"
#include "io/views/real_registers.hpp"
#include "io/views/remainder.hpp"
#include "io/views/renaming.hpp"
#include "io/views/shown.hpp"
#include "io/views/spelling.hpp"
#include "loopfold/error.hpp"
#include "loopfold/verify.hpp"
#include "loopfold/views.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::views {
namespace {

using Speller = std::function<std::string(const Issue&, const Block&)>;

/// A verified schedule, and the unrolled loop that it is for.
struct Kernel {
  Problem problem;
  Schedule schedule;
  int copies = 1;
};

Kernel checked_kernel(const Problem& problem, const Schedule& schedule,
                      const EmitOptions& options) {
  if (options.trip_count && (*options.trip_count < 0 || *options.trip_count > model::max_time)) {
    throw Error(fmt::format("the trip count must be from 0 to {}, not {}", model::max_time,
                            *options.trip_count));
  }
  if (const Verification check = verify(problem, schedule); !check.ok()) {
    throw Error("cannot emit a schedule that breaks a rule: " + check.violations.front());
  }
  Problem whole = unroll(problem, schedule.unroll);
  Schedule shown = aligned(whole, schedule);
  return {std::move(whole), std::move(shown), schedule.unroll};
}

Code empty_code(const Kernel& kernel, std::int64_t expansion, const EmitOptions& options) {
  return {.ii = kernel.schedule.ii,
          .stages = last_stage(kernel.schedule) + 1,
          .unroll = expansion,
          .copies = kernel.copies,
          .trip_count = options.trip_count};
}

bool matches(const Problem& problem, const listing::Body& body) {
  const auto agree = [&](const Operation& operation, const listing::Instruction& instruction) {
    const std::span<const Value> results = results_of(operation);
    int written = 0;
    for (const listing::Write& write : instruction.writes) {
      if (write.is_result && write.result < count(results)) {
        const int file = results[write.result].register_file;
        if (problem.register_files[file].registers.empty() == body.has_real_registers ||
            (body.has_real_registers && file != write.file)) {
          return false;
        }
      }
      written = std::max(written, write.is_result ? write.result + 1 : 0);
    }
    return written == count(results);
  };
  return std::ranges::equal(problem.operations, body.instructions, agree);
}

void check_listing(const Listing& listing) {
  validate(listing.problem);
  if (!listing.body || !matches(listing.problem, *listing.body)) {
    throw Error("the listing's problem no longer matches its instructions");
  }
  if (listing.problem.issue_width) {
    throw Error(
        "a listing's bundles read before they write, so they cannot show an issue order; emit the "
        "listing's problem instead");
  }
  for (int op = 0; op < count(listing.body->instructions); ++op) {
    if (listing.body->instructions[op].latency == 0) {
      throw Error(fmt::format(
          "{} has latency 0, but a bundle reads before it writes and cannot show a chain; convert "
          "the listing to JSON and emit that",
          io::quote(listing.problem.operations[op].name)));
    }
  }
}

void leave_out_branch(const Listing& listing, Code& code) {
  const std::vector<listing::Instruction>& instructions = listing.body->instructions;
  const auto branch =
      std::ranges::find(instructions, listing::Role::branch, &listing::Instruction::role);
  if (branch == instructions.end()) {
    return;
  }
  const auto op = static_cast<int>(branch - instructions.begin());
  code.registers->branch = listing.problem.operations[op].name;
  for (Block& block : code.blocks) {
    for (Bundle& bundle : block.bundles) {
      std::erase_if(bundle.issues,
                    [&](const Issue& issue) { return issue.op % count(instructions) == op; });
    }
    std::erase_if(block.bundles, [](const Bundle& bundle) { return bundle.issues.empty(); });
  }
}

/// Lays out a listing's pipeline, and after it the remainder if some iteration may be left over.
void lay_out_listing(const Kernel& kernel, const std::function<Block()>& remainder, Code& code) {
  const std::int64_t bodies = code.pipelined_trips() / code.copies;
  code.blocks = lay_out_pipeline(kernel.problem, kernel.schedule, code.unroll, {bodies});
  if (code.trip_count && *code.trip_count % code.copies == 0) {
    return;
  }
  if (!code.blocks.empty()) {
    assert(code.blocks.back().advance == 0);
    code.blocks.back().advance = bodies - code.blocks.back().counter;
  }
  code.blocks.push_back(remainder());
  code.blocks.back().passes = code.trip_count ? *code.trip_count % code.copies : 1;
}

/// " -> v0, v1" for an operation whose results have named registers.
std::string written_registers(const Kernel& kernel, int op) {
  std::string text;
  const std::span<const Value> results = results_of(kernel.problem.operations[op]);
  for (int result = 0; result < count(results); ++result) {
    const RegisterFile& file = kernel.problem.register_files[results[result].register_file];
    if (!file.registers.empty()) {
      text +=
          (text.empty() ? " -> " : ", ") + file.registers[kernel.schedule.registers[op][result]];
    }
  }
  return text;
}

/// " @p1" for an operation that had a choice.
std::string chosen_units(const Kernel& kernel, const Issue& issue) {
  std::string text;
  if (const auto& alternatives = kernel.problem.operations[issue.op].alternatives;
      alternatives.size() > 1) {
    for (const Use& use :
         alternatives[issue.alternative.value_or(kernel.schedule.alternatives[issue.op])]) {
      text += (text.empty() ? " @" : "+") + kernel.problem.resources[use.resource].name;
    }
  }
  return text;
}

std::string printed_code(const Problem& original, const Kernel& kernel, Code code,
                         const Speller& spell, EmitFormat format) {
  std::erase_if(code.blocks,
                [](const Block& block) { return block.cycles == 0 && block.advance == 0; });
  const int size = count(original.operations);
  for (Block& block : code.blocks) {
    for (Bundle& bundle : block.bundles) {
      for (Issue& issue : bundle.issues) {
        issue.text = spell(issue, block) + chosen_units(kernel, issue);
        issue.iteration = issue.iteration * code.copies + issue.op / size;
        issue.op %= size;
      }
    }
    if (block.part != Part::remainder) {
      block.counter *= code.copies;
      block.advance *= code.copies;
    }
  }
  return format == EmitFormat::json ? code_json(original, code) : code_text(original, code);
}

std::string with_real_registers(const Listing& listing, const Kernel& kernel,
                                const listing::Body& body, const EmitOptions& options) {
  const RealRegisters registers(kernel.problem, body, kernel.schedule);
  Code code = empty_code(kernel, 1, options);
  FreshNames(body).name_counts(code);
  code.registers = registers.plan();
  lay_out_listing(kernel, [&] { return lone_iteration(listing.problem, kernel.schedule); }, code);
  leave_out_branch(listing, code);
  return printed_code(listing.problem, kernel, std::move(code),
                      std::bind_front(&RealRegisters::spell, &registers), options.format);
}

std::string with_renaming(const Listing& listing, const Kernel& kernel, const listing::Body& body,
                          const EmitOptions& options) {
  Renaming renaming(kernel.problem, body, kernel.schedule);
  Code code = empty_code(kernel, renaming.unroll_factor(), options);
  lay_out_listing(
      kernel, [&] { return plain_loop(listing.problem, *listing.body, kernel.copies); }, code);
  renaming.choose_names(code.pipelined_trips() / code.copies, code);
  code.registers = renaming.plan();
  leave_out_branch(listing, code);
  return printed_code(listing.problem, kernel, std::move(code),
                      std::bind_front(&Renaming::spell, &renaming), options.format);
}

}  // namespace
}  // namespace loopfold::views

namespace loopfold {

std::string emit(const Problem& problem, const Schedule& schedule, const EmitOptions& options) {
  const views::Kernel kernel = views::checked_kernel(problem, schedule, options);
  views::Code code = views::empty_code(kernel, 1, options);
  const int size = count(problem.operations);
  const std::int64_t trips = code.pipelined_trips();
  code.blocks =
      views::lay_out_pipeline(kernel.problem, kernel.schedule, 1,
                              {trips / code.copies, static_cast<int>(trips % code.copies) * size});
  const auto spell = [&](const views::Issue& issue, const views::Block& block) {
    const std::int64_t ahead = (issue.iteration - block.counter) * kernel.copies + issue.op / size;
    return fmt::format("{}[{}]{}", problem.operations[issue.op % size].name,
                       views::plus_constant("i", ahead),
                       views::written_registers(kernel, issue.op));
  };
  return views::printed_code(problem, kernel, std::move(code), spell, options.format);
}

std::string emit(const Listing& listing, const Schedule& schedule, const EmitOptions& options) {
  views::check_listing(listing);
  const views::Kernel kernel = views::checked_kernel(listing.problem, schedule, options);
  const listing::Body body = listing::unrolled(*listing.body, kernel.copies);
  return body.has_real_registers ? views::with_real_registers(listing, kernel, body, options)
                                 : views::with_renaming(listing, kernel, body, options);
}

}  // namespace loopfold

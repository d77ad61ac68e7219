// Prints emitted code, as text and as JSON.
#include "io/views/code.hpp"

#include <fmt/core.h>

#include <array>
#include <cassert>
#include <cstddef>
#include <cstdlib>
#include <string_view>

#include "api/explain/wording.hpp"
#include "io/formats/json_writer.hpp"
#include "io/formats/text.hpp"
#include "io/views/json_strings.hpp"
#include "loopfold/text.hpp"

namespace loopfold::views {
namespace {

using explaining::counted;

std::string_view part_name(Part part) {
  constexpr std::array<std::string_view, 4> names = {"prologue", "kernel", "epilogue", "remainder"};
  return names[static_cast<std::size_t>(part)];
}

/// Empty where the number of passes is known.
std::string passes_formula(const Code& code, const Block& block) {
  if (code.trip_count || (block.part != Part::kernel && block.part != Part::remainder)) {
    return "";
  }
  if (block.part == Part::remainder) {
    return fmt::format("{} - {}", code.trips_name, code.counter_name);
  }
  const std::int64_t per_pass = code.unroll * code.copies;
  assert(per_pass == block.advance);
  std::string steps = code.trips_name;
  if (code.stages > 1) {
    steps = fmt::format(fmt::runtime(per_pass > 1 ? "({} - {})" : "{} - {}"), steps,
                        code.filling_trips());
  }
  return per_pass > 1 ? fmt::format("{} / {}", steps, per_pass) : steps;
}

std::string comment(std::string_view text) { return "# " + printable(text) + "\n"; }

std::string register_comments(const RegisterPlan& plan) {
  std::string text;
  std::vector<std::string> homes;
  for (const auto& [name, home] : plan.homes) {
    homes.push_back(fmt::format("{} in {}", name, home));
  }
  for (const auto& [title, names] : {std::pair("Live in", &plan.live_in),
                                     {"Live out", &plan.live_out},
                                     {"Registers", &homes},
                                     {"Clobbered", &plan.clobbered}}) {
    if (!names->empty()) {
      text += comment(fmt::format("{}: {}.", title, explaining::listed(*names)));
    }
  }
  for (const RegisterDemand& demand : plan.demands) {
    const bool too_many = demand.free && demand.needed > *demand.free;
    text += comment(
        fmt::format("Results take {} in {}{}.", counted(demand.needed, "register"), demand.file,
                    too_many ? fmt::format(", but only {} are free", *demand.free) : ""));
  }
  if (!plan.branch.empty()) {
    text +=
        comment(fmt::format("The counted loops replace {}, whose slot stays free.", plan.branch));
  }
  return text;
}

/// Which trip counts the code takes.
std::string scope_of(const Code& code) {
  if (code.trip_count) {
    return counted(*code.trip_count, "iteration");
  }
  if (code.registers || (code.stages == 1 && code.copies == 1)) {
    return fmt::format("{} iterations", code.trips_name);
  }
  if (code.copies == 1) {
    return fmt::format("{} >= {} iterations (fewer need a trip count)", code.trips_name,
                       code.filling_trips());
  }
  return fmt::format("{} >= {} iterations, a multiple of {} (others need a trip count)",
                     code.trips_name, code.filling_trips(), code.copies);
}

std::string code_heading(const Problem& problem, const Code& code) {
  std::string text = comment(
      fmt::format("{}{}{}, {}{}.", problem.name, problem.name.empty() ? "" : ": ",
                  explaining::ii_phrase(code.ii, code.copies), counted(code.stages, "stage"),
                  code.unroll > 1 ? fmt::format(", kernel unrolled {} times", code.unroll) : ""));
  text += comment(fmt::format("Runs {}; {} starts at 0. Unlisted cycles are idle.", scope_of(code),
                              code.counter_name));
  if (problem.issue_width) {
    text += comment("A bundle lists its issue slots in order, with - for one that stays empty.");
  }
  if (!code.registers) {
    return text;
  }
  text += register_comments(*code.registers);
  std::string entry;
  if (!code.trip_count) {
    entry += fmt::format("if {} < {} goto remainder\n", code.trips_name, code.fewest_trips());
  }
  for (const auto& [to, from] : code.registers->copies) {
    entry += printable(fmt::format("copy {} = {}", to, from)) + "\n";
  }
  return entry.empty() ? text : text + "\n" + entry;
}

std::string block_heading(const Code& code, const Block& block) {
  std::string passes = passes_formula(code, block);
  if (passes.empty() && block.passes > 1) {
    passes = std::to_string(block.passes);
  }
  return fmt::format("\n{}: {}{}{}\n", part_name(block.part), counted(block.cycles, "cycle"),
                     passes.empty() ? "" : ", repeat ", passes);
}

std::string bundle_text(const Problem& problem, const Bundle& bundle) {
  std::vector<std::string> places(problem.issue_width.value_or(0), "-");
  for (const Issue& issue : bundle.issues) {
    (issue.issue_slot ? places[*issue.issue_slot] : places.emplace_back()) = printable(issue.text);
  }
  return io::join(places, " | ");
}

void add_register_plan(const RegisterPlan& plan, io::JsonObject& root) {
  io::JsonObject demands;
  for (const RegisterDemand& demand : plan.demands) {
    demands.raw(
        demand.file,
        io::JsonObject().integer("needed", demand.needed).optional("free", demand.free).line());
  }
  std::vector<std::string> copies;
  for (const auto& [to, from] : plan.copies) {
    copies.push_back(io::JsonObject().string("to", to).string("from", from).line());
  }
  root.raw("live_in", json_strings(plan.live_in))
      .raw("live_out", json_strings(plan.live_out))
      .raw("registers", demands.line())
      .raw("copies", io::json_list(copies));
  if (plan.is_real) {
    io::JsonObject homes;
    for (const auto& [name, home] : plan.homes) {
      homes.string(name, home);
    }
    root.raw("homes", homes.line()).raw("clobbered", json_strings(plan.clobbered));
  }
}

std::string block_json(const Problem& problem, const Code& code, const Block& block) {
  std::vector<std::string> bundles;
  for (const Bundle& bundle : block.bundles) {
    std::vector<std::string> issues;
    for (const Issue& issue : bundle.issues) {
      issues.push_back(io::JsonObject()
                           .string("operation", problem.operations[issue.op].name)
                           .integer("iteration", issue.iteration - block.counter)
                           .optional("issue_slot", issue.issue_slot)
                           .string("text", issue.text)
                           .line());
    }
    bundles.push_back(io::JsonObject()
                          .integer("cycle", bundle.cycle)
                          .raw("operations", io::json_list(issues))
                          .line());
  }
  const std::string formula = passes_formula(code, block);
  return io::JsonObject()
      .string("part", part_name(block.part))
      .integer("cycles", block.cycles)
      .raw("repeat", formula.empty() ? std::to_string(block.passes) : io::json_string(formula))
      .integer("advance", block.advance)
      .raw("bundles", io::json_list(bundles))
      .line();
}

}  // namespace

std::string plus_constant(const std::string& name, std::int64_t constant) {
  return constant == 0 ? name : fmt::format("{}{:+}", name, constant);
}

std::string code_text(const Problem& problem, const Code& code) {
  std::string text = code_heading(problem, code);
  for (const Block& block : code.blocks) {
    text += block_heading(code, block);
    const std::size_t width = std::to_string(block.cycles).size() + 2;
    for (const Bundle& bundle : block.bundles) {
      text += fmt::format("{:>{}}  {{ {} }}\n", bundle.cycle, width, bundle_text(problem, bundle));
    }
    if (block.advance != 0) {
      text += fmt::format("{:{}}  {} {}= {}\n", "", width, printable(code.counter_name),
                          block.advance > 0 ? '+' : '-', std::abs(block.advance));
    }
  }
  return text;
}

std::string code_json(const Problem& problem, const Code& code) {
  io::JsonObject root;
  root.integer("version", 1)
      .string("name", problem.name)
      .integer("ii", code.ii)
      .integer("stages", code.stages)
      .integer("unroll", code.unroll)
      .unless("iterations_per_ii", code.copies, 1)
      .optional("issue_width", problem.issue_width)
      .string("counter", code.counter_name);
  if (code.trip_count) {
    root.integer("trip_count", *code.trip_count);
  } else {
    root.string("trip_count", code.trips_name)
        .integer("min_trip_count", code.registers ? code.fewest_trips() : code.filling_trips())
        .unless("trip_count_multiple", code.registers ? 1 : code.copies, 1);
  }
  if (code.registers) {
    add_register_plan(*code.registers, root);
  }
  std::vector<std::string> blocks;
  for (const Block& block : code.blocks) {
    blocks.push_back(block_json(problem, code, block));
  }
  return root.raw("blocks", io::json_list(blocks, JsonLayout::indented)).file(JsonLayout::indented);
}

}  // namespace loopfold::views

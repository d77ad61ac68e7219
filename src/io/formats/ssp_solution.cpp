// Reads the II and the starts that an SSP instance carries, and writes new ones into its text.
#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/ssp.hpp"
#include "io/formats/ssp_chaining.hpp"
#include "io/formats/ssp_kinds.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io::ssp {
namespace {

struct Replacement {
  std::size_t offset = 0;
  std::size_t size = 0;
  std::string text;
};

using Settings = std::vector<std::pair<std::string_view, std::string>>;

void set_properties(const Properties& properties, const Settings& settings,
                    std::vector<Replacement>& replacements) {
  std::vector<std::string> added;
  for (const auto& [name, value] : settings) {
    if (const Property* old = find_property(properties, name)) {
      replacements.push_back({old->value_offset, old->value.size(), value});
    } else {
      added.push_back(
          fmt::format("{}{}<{}>", properties.needs_dialect ? "#ssp." : "", name, value));
    }
  }
  if (!added.empty()) {
    replacements.push_back(
        {properties.offset, 0,
         fmt::format("{}{}{}", properties.open, join(added, ", "), properties.close)});
  }
}

/// Long enough for the problem's limits, and to hold every start in one stage.
Time acyclic_ii(const Problem& problem, const std::vector<Time>& starts) {
  const Time last = starts.empty() ? 0 : std::ranges::max(starts);
  return std::max(*acyclic_limits(problem).min_ii, last + 1);
}

}  // namespace

std::optional<Schedule> read_solution(const Source& source, const File& file,
                                      const Instance& instance,
                                      std::optional<double> clock_period) {
  const Kind kind = kind_of(source, instance);
  const auto ii = kind.is_cyclic ? read_ii(source, instance) : std::nullopt;
  Schedule schedule{ii.value_or(0), {}, std::vector<int>(instance.nodes.size())};
  const Node* unscheduled = nullptr;
  for (const Node& node : instance.nodes) {
    if (const auto start = read_start(source, node)) {
      schedule.starts.push_back(*start);
    } else if (unscheduled == nullptr) {
      unscheduled = &node;
    }
  }
  if (!ii && schedule.starts.empty() && unscheduled != nullptr) {
    return std::nullopt;
  }
  if (!ii && kind.is_cyclic) {
    throw MismatchError(source.place(instance.offset) +
                        ": the solution has no initiation interval [II<n>]");
  }
  if (unscheduled != nullptr) {
    throw MismatchError(source.place(unscheduled->offset) +
                        ": the solution gives this operation no start [t<n>]");
  }
  if (kind.is_cyclic && !kind.has_delays) {
    return schedule;
  }
  const Problem problem = read_instance(source, file, instance, clock_period, Notes::silent);
  if (kind.has_delays) {
    check_starts_within_cycle(source, instance, problem, schedule);
  }
  if (!kind.is_cyclic) {
    schedule.ii = acyclic_ii(problem, schedule.starts);
  }
  return schedule;
}

std::string replace_solution(const Source& source, const File& file, const Instance& instance,
                             std::optional<double> clock_period, const Schedule& schedule) {
  const Kind kind = kind_of(source, instance);
  require_start_for_each(instance.nodes.size(), schedule);
  const std::vector<std::string> within_cycle =
      kind.has_delays
          ? starts_within_cycle(read_instance(source, file, instance, clock_period, Notes::silent),
                                schedule)
          : std::vector<std::string>{};
  std::vector<Replacement> replacements;
  if (kind.is_cyclic) {
    set_properties(instance.properties, {{"II", std::to_string(schedule.ii)}}, replacements);
  }
  for (std::size_t i = 0; i < instance.nodes.size(); ++i) {
    Settings settings = {{"t", std::to_string(schedule.starts[i])}};
    if (kind.has_delays) {
      settings.emplace_back("z", within_cycle[i]);
    }
    set_properties(instance.nodes[i].properties, settings, replacements);
  }
  std::ranges::sort(replacements, {}, &Replacement::offset);
  std::string text;
  std::size_t copied = 0;
  for (const Replacement& replacement : replacements) {
    text.append(source.text().substr(copied, replacement.offset - copied)).append(replacement.text);
    copied = replacement.offset + replacement.size;
  }
  text += source.text().substr(copied);
  return text.ends_with('\n') ? text : text + '\n';
}

}  // namespace loopfold::io::ssp

// Reads the II and the starts that an SSP instance carries, and writes new ones into its text.
#include <fmt/core.h>

#include <string>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/ssp.hpp"

namespace loopfold::io::ssp {
namespace {

/// Copies the text up to the property, then writes it. `copied` is how far the text is used up.
void rewrite_property(const Source& source, const Properties& properties, std::string_view name,
                      Time value, std::size_t& copied, std::string& text) {
  const Property* old = find_property(properties, name);
  const std::size_t offset = old != nullptr ? old->value_offset : properties.offset;
  text += source.text().substr(copied, offset - copied);
  copied = offset;
  if (old != nullptr) {
    text += std::to_string(value);
    copied += old->value.size();
  } else if (properties.has_brackets) {
    text += fmt::format("{}<{}>{}", name, value, properties.list.empty() ? "" : ", ");
  } else {
    text += fmt::format(" [{}<{}>]", name, value);
  }
}

}  // namespace

std::optional<Schedule> read_solution(const Source& source, const Instance& instance) {
  require_cyclic(source, instance);
  const auto ii = read_property(source, instance.properties, "II", any_time, {"II"});
  Schedule schedule{ii.value_or(0), {}, std::vector<int>(instance.nodes.size())};
  const Node* unscheduled = nullptr;
  for (const Node& node : instance.nodes) {
    if (const auto start = read_property(source, node.properties, "t", any_time, {"t"})) {
      schedule.starts.push_back(*start);
    } else if (unscheduled == nullptr) {
      unscheduled = &node;
    }
  }
  if (!ii && schedule.starts.empty() && unscheduled != nullptr) {
    return std::nullopt;
  }
  if (!ii) {
    throw MismatchError(source.place(instance.offset) +
                        ": the solution has no initiation interval [II<n>]");
  }
  if (unscheduled != nullptr) {
    throw MismatchError(source.place(unscheduled->offset) +
                        ": the solution gives this operation no start [t<n>]");
  }
  return schedule;
}

std::string replace_solution(const Source& source, const Instance& instance,
                             const Schedule& schedule) {
  require_cyclic(source, instance);
  require_start_for_each(instance.nodes.size(), schedule);
  std::string text;
  std::size_t copied = 0;
  rewrite_property(source, instance.properties, "II", schedule.ii, copied, text);
  for (std::size_t i = 0; i < instance.nodes.size(); ++i) {
    rewrite_property(source, instance.nodes[i].properties, "t", schedule.starts[i], copied, text);
  }
  text += source.text().substr(copied);
  return text.ends_with('\n') ? text : text + '\n';
}

}  // namespace loopfold::io::ssp

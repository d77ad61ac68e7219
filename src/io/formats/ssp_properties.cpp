// The values of SSP's properties.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <system_error>

#include "io/formats/ssp.hpp"
#include "io/formats/text.hpp"
#include "solver/model/delays.hpp"

namespace loopfold::io::ssp {

const Property* find_property(const Properties& properties, std::string_view name) {
  const auto found = std::ranges::find(properties.list, name, &Property::name);
  return found == properties.list.end() ? nullptr : &*found;
}

std::optional<std::int64_t> read_property(const Source& source, const Properties& properties,
                                          std::string_view name, Range range,
                                          std::initializer_list<std::string_view> known) {
  for (const Property& property : properties.list) {
    if (std::ranges::find(known, property.name) == known.end()) {
      source.fail(property.offset, unknown_name("property", property.name, known));
    }
    if (find_property(properties, property.name) != &property) {
      source.fail(property.offset, fmt::format("duplicate property {}", quote(property.name)));
    }
  }
  const Property* property = find_property(properties, name);
  if (property == nullptr) {
    return std::nullopt;
  }
  return source.integer(property->value_offset, property->value, name, range);
}

std::optional<Time> read_ii(const Source& source, const Instance& instance) {
  return read_property(source, instance.properties, "II", any_time, {"II"});
}

std::optional<Time> read_start(const Source& source, const Node& node) {
  return read_property(source, node.properties, "t", any_time, {"t", "z"});
}

double read_time(const Source& source, const Property& property) {
  const std::string_view text = trim(property.value.substr(0, property.value.find(':')));
  double time = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), time);
  if (error != std::errc{} || end != text.data() + text.size() || !(time >= 0) ||
      std::isinf(time)) {
    source.fail(property.value_offset, fmt::format("{} must be a number of at least 0, not {}",
                                                   property.name, quote(text)));
  }
  return time;
}

double read_delay(const Source& source, const Property& property) {
  const double time = read_time(source, property);
  if (time > model::max_magnitude) {
    source.fail(property.value_offset, fmt::format("{} must be at most {}, not {}", property.name,
                                                   model::max_magnitude, time));
  }
  const double delay = model::from_thousandths(model::thousandths(time));
  if (static_cast<float>(delay) != static_cast<float>(time)) {
    source.fail(property.value_offset,
                fmt::format("{} must have at most three decimals, not {}", property.name, time));
  }
  return delay;
}

}  // namespace loopfold::io::ssp

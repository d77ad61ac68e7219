// What the instances of a parsed SSP file mean: a problem, and the solution that it may carry.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "io/formats/source.hpp"
#include "io/formats/ssp_syntax.hpp"
#include "loopfold/problem.hpp"
#include "loopfold/result.hpp"

namespace loopfold::io::ssp {

/// With `wanted` empty, the only one.
const Instance& choose(const Source& source, const File& file, std::string_view wanted);

enum class Notes { given, silent };

Problem read_instance(const Source& source, const File& file, const Instance& instance,
                      Notes notes = Notes::given);

/// Absent if the instance carries none. Throws `MismatchError` if it carries part of one.
std::optional<Schedule> read_solution(const Source& source, const File& file,
                                      const Instance& instance);
/// The source's text with this schedule as the instance's solution.
std::string replace_solution(const Source& source, const Instance& instance,
                             const Schedule& schedule);

/// Whether a delay or a time within a cycle, such as `0.0 : f32`, is 0. Fails on a negative one.
bool is_zero_time(const Source& source, const Property& property);
/// Null if it is absent.
const Property* find_property(const Properties& properties, std::string_view name);
/// The instance's `II` and an operation's `t`.
std::optional<Time> read_ii(const Source& source, const Instance& instance);
std::optional<Time> read_start(const Source& source, const Node& node);
/// Fails on a repeated property, and on one outside `known`.
std::optional<std::int64_t> read_property(const Source& source, const Properties& properties,
                                          std::string_view name, Range range,
                                          std::initializer_list<std::string_view> known);

}  // namespace loopfold::io::ssp

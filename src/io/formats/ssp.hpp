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

/// The clock that delays must meet is an option of CIRCT's schedulers, and not in the file.
Problem read_instance(const Source& source, const File& file, const Instance& instance,
                      std::optional<double> clock_period, Notes notes = Notes::given);

/// Absent if the instance carries none. Throws `MismatchError` if it carries part of one, or
/// starts within a cycle that break a rule.
std::optional<Schedule> read_solution(const Source& source, const File& file,
                                      const Instance& instance, std::optional<double> clock_period);
/// The source's text with this schedule as the instance's solution.
std::string replace_solution(const Source& source, const File& file, const Instance& instance,
                             std::optional<double> clock_period, const Schedule& schedule);

/// A time within a cycle, such as `2.5 : f32`. Fails on a negative one.
double read_time(const Source& source, const Property& property);
/// The same for a delay, which must be a number of three decimals or the `f32` nearest to one.
double read_delay(const Source& source, const Property& property);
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

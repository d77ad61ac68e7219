// The one table of options: name, default, range, help, and how a text sets the field.
#include "loopfold/option_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

#include "io/names/enum_names.hpp"
#include "loopfold/error.hpp"
#include "loopfold/names.hpp"
#include "solver/model/ranges.hpp"
#include "solver/model/validate.hpp"

namespace loopfold {
namespace {

/// The text of a value, read as its option's row demands.
struct OptionValue {
  std::string_view text;
  std::uint64_t integer = 0;
  double real = 0;
  bool on = false;

  [[nodiscard]] std::int64_t count() const { return static_cast<std::int64_t>(integer); }
};

/// A row is a switch, or holds `choices`, or an integer when `most` is set, or else a real number.
struct OptionRow {
  std::string_view name;
  std::string_view default_value = {};
  std::span<const std::string_view> choices = {};
  std::uint64_t least = 0;
  std::uint64_t most = 0;
  bool is_switch = false;
  bool takes_auto = false;  ///< Besides an integer. It reads as 0.
  bool is_period = false;   ///< The real number is a clock period, and not seconds.
  std::string_view help;
  void (*set)(Options&, const OptionValue&);
};

constexpr std::uint64_t most_threads = 256;
constexpr std::uint64_t most_effort = 1'000'000'000'000;

constexpr std::array option_rows = {
    OptionRow{.name = "method",
              .default_value = "auto",
              .choices = model::method_names,
              .help = "How to search",
              .set = [](Options& o, const OptionValue& v) { o.method = parse_method(v.text); }},
    OptionRow{
        .name = "objective",
        .default_value = "length",
        .choices = model::objective_names,
        .help = "What to minimise once the II is minimal",
        .set = [](Options& o, const OptionValue& v) { o.objective = parse_objective(v.text); }},
    OptionRow{
        .name = "formulation",
        .default_value = "decomp+",
        .choices = model::formulation_names,
        .help = "The integer program behind ilp, lp, colgen and exported models",
        .set = [](Options& o, const OptionValue& v) { o.formulation = parse_formulation(v.text); }},
    OptionRow{.name = "retiming",
              .default_value = "hd",
              .choices = model::retiming_names,
              .help = "How dsp and hybrid choose the stages",
              .set = [](Options& o, const OptionValue& v) { o.retiming = parse_retiming(v.text); }},
    OptionRow{.name = "time_limit",
              .default_value = "10",
              .help = "Stop after this many seconds with the best so far; inf never stops",
              .set = [](Options& o, const OptionValue& v) { o.time_limit = v.real; }},
    OptionRow{.name = "effort",
              .most = most_effort,
              .help = "A reproducible budget in place of the clock; a unit is about 1 ms of work",
              .set = [](Options& o, const OptionValue& v) { o.effort = v.count(); }},
    OptionRow{
        .name = "threads",
        .default_value = "1",
        .least = 1,
        .most = most_threads,
        .help = "Threads that search one loop together",
        .set = [](Options& o, const OptionValue& v) { o.threads = static_cast<int>(v.integer); }},
    OptionRow{.name = "seed",
              .default_value = "0",
              .most = std::numeric_limits<std::uint64_t>::max(),
              .help = "Seed of the random choices",
              .set = [](Options& o, const OptionValue& v) { o.seed = v.integer; }},
    OptionRow{.name = "ii",
              .least = 1,
              .most = model::max_time,
              .help = "Work at this II only",
              .set = [](Options& o,
                        const OptionValue& v) { o.limits.min_ii = o.limits.max_ii = v.count(); }},
    OptionRow{.name = "min_ii",
              .least = 1,
              .most = model::max_time,
              .help = "Accept no smaller II",
              .set = [](Options& o, const OptionValue& v) { o.limits.min_ii = v.count(); }},
    OptionRow{.name = "max_ii",
              .least = 1,
              .most = model::max_time,
              .help = "Accept no larger II",
              .set = [](Options& o, const OptionValue& v) { o.limits.max_ii = v.count(); }},
    OptionRow{.name = "max_stages",
              .least = 1,
              .most = model::max_time,
              .help = "Accept no more stages",
              .set = [](Options& o, const OptionValue& v) { o.limits.max_stages = v.count(); }},
    OptionRow{.name = "max_length",
              .most = model::max_time,
              .help = "Accept no longer schedule",
              .set = [](Options& o, const OptionValue& v) { o.limits.max_length = v.count(); }},
    OptionRow{
        .name = "unroll",
        .default_value = "1",
        .least = 1,
        .most = model::max_unroll,
        .takes_auto = true,
        .help = "Iterations in one kernel; auto takes the least II per iteration",
        .set = [](Options& o, const OptionValue& v) { o.unroll = static_cast<int>(v.integer); }},
    OptionRow{.name = "max_unroll",
              .default_value = "8",
              .least = 1,
              .most = model::max_unroll,
              .help = "The largest factor that unrolling by auto tries",
              .set = [](Options& o,
                        const OptionValue& v) { o.max_unroll = static_cast<int>(v.integer); }},
    OptionRow{.name = "clock_period",
              .is_period = true,
              .help = "Chain operations under this clock, in place of the problem's",
              .set = [](Options& o, const OptionValue& v) { o.clock_period = v.real; }},
    OptionRow{.name = "trip_count",
              .least = 1,
              .most = model::max_time,
              .help = "Minimise the cycles of this many iterations; a larger II may then win",
              .set = [](Options& o, const OptionValue& v) { o.trip_count = v.count(); }},
    OptionRow{.name = "published",
              .default_value = "false",
              .is_switch = true,
              .help = "Run a method of the thesis as it is described there, without any aid",
              .set = [](Options& o, const OptionValue& v) { o.published = v.on; }},
    OptionRow{.name = "stats",
              .default_value = "false",
              .is_switch = true,
              .help = "Add statistics on how the method ran",
              .set = [](Options& o, const OptionValue& v) { o.stats = v.on; }},
};

std::string option_range(const OptionRow& row) {
  if (row.is_switch) {
    return "true or false";
  }
  if (!row.choices.empty()) {
    return model::list_choices(row.choices);
  }
  if (row.is_period) {
    return fmt::format("a number from 0.001 to {}, with at most three decimals",
                       model::max_magnitude);
  }
  if (row.most == 0) {
    return "a number of seconds, at least 0";
  }
  return fmt::format("{}an integer from {} to {}", row.takes_auto ? "auto or " : "", row.least,
                     row.most);
}

template <typename Number>
bool read_option_number(std::string_view text, Number& number) {
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  return error == std::errc() && stop == end;
}

bool read_option_value(const OptionRow& row, OptionValue& value) {
  if (row.is_switch) {
    value.on = value.text.empty() || value.text == "true" || value.text == "1";
    return value.on || value.text == "false" || value.text == "0";
  }
  if (!row.choices.empty()) {
    return true;  // The setter's own parser names the choices.
  }
  if (row.most == 0) {
    return read_option_number(value.text, value.real) &&
           (row.is_period ? model::clock_period_fault(value.real).empty() : value.real >= 0);
  }
  if (row.takes_auto && value.text == "auto") {
    static_assert(Options::automatic_unroll == 0);
    return true;
  }
  return read_option_number(value.text, value.integer) && value.integer >= row.least &&
         value.integer <= row.most;
}

const OptionRow& option_row_named(std::string_view name) {
  std::string key(name);
  std::ranges::replace(key, '-', '_');
  std::vector<std::string_view> known;
  for (const OptionRow& row : option_rows) {
    if (row.name == key) {
      return row;
    }
    known.push_back(row.name);
  }
  throw Error(fmt::format("unknown option '{}'; choose {}", name, model::list_choices(known)));
}

}  // namespace

std::vector<OptionInfo> describe_options() {
  std::vector<OptionInfo> options;
  options.reserve(option_rows.size());
  for (const OptionRow& row : option_rows) {
    options.push_back({.name = std::string(row.name),
                       .default_value = std::string(row.default_value),
                       .range = option_range(row),
                       .choices = {row.choices.begin(), row.choices.end()},
                       .help = std::string(row.help),
                       .is_switch = row.is_switch});
  }
  return options;
}

void set_option(Options& options, std::string_view name, std::string_view value) {
  const OptionRow& row = option_row_named(name);
  OptionValue read{.text = value};
  if (!read_option_value(row, read)) {
    throw Error(fmt::format("{} must be {}, not '{}'", name, option_range(row), value));
  }
  row.set(options, read);
}

}  // namespace loopfold

// Reads MiniZinc data for the cyclic RCPSP. Statements come in any order, so all six values are
// parsed first and checked against each other afterwards.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/limits.hpp"
#include "io/formats/scanner.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io {
namespace {

constexpr std::array<std::string_view, 6> dzn_parameters = {"n_res", "rcap",   "n_tasks",
                                                            "rreq",  "n_prec", "prec"};

struct DznToken {
  std::size_t offset = 0;
  std::string_view text;
};

struct DznValue {
  std::size_t offset = 0;
  bool is_array = false;
  std::deque<DznToken> numbers = {};
  std::vector<std::size_t> row_ends = {};  ///< In `numbers`, for the `[| |]` form.
  std::vector<DznToken> extents = {};      ///< The `n` of each `1..n` in `arrayNd`; may be empty.
};

using DznValues = std::map<std::string_view, DznValue>;

class DznParser {
 public:
  explicit DznParser(const Source& source) : source_(source), scanner_(source, {"%"}) {}

  DznValues parse() {
    DznValues values;
    while (!scanner_.at_end()) {
      if (scanner_.accept(";")) {
        continue;
      }
      const std::size_t offset = scanner_.offset();
      const std::string_view name = parameter();
      const auto [entry, is_new] = values.try_emplace(name, DznValue{offset});
      if (!is_new) {
        source_.fail(offset, fmt::format("duplicate parameter {}, first given at {}", quote(name),
                                         source_.place(entry->second.offset)));
      }
      scanner_.expect("=");
      parse_value(entry->second);
      if (!scanner_.at_end()) {
        scanner_.expect(";");
      }
    }
    return values;
  }

 private:
  std::string_view parameter() {
    const std::size_t offset = scanner_.offset();
    const std::string_view name = scanner_.word();
    if (name.empty()) {
      scanner_.fail_expecting("a parameter's name");
    }
    if (std::ranges::find(dzn_parameters, name) == dzn_parameters.end()) {
      source_.fail(offset, unknown_name("parameter", name, dzn_parameters));
    }
    return name;
  }

  DznToken number() {
    const DznToken token{scanner_.offset(), scanner_.number()};
    if (token.text.empty()) {
      scanner_.fail_expecting("a number");
    }
    if (++number_count_ > max_file_items) {
      source_.fail(token.offset, too_many(max_file_items, "numbers"));
    }
    return token;
  }

  void parse_value(DznValue& value) {
    if (scanner_.accept_word("array1d")) {
      parse_call(value, 1);
    } else if (scanner_.accept_word("array2d")) {
      parse_call(value, 2);
    } else if (scanner_.sees("[")) {
      parse_array(value);
    } else {
      value.numbers.push_back(number());
    }
  }

  void parse_call(DznValue& value, int dimensions) {
    scanner_.expect("(");
    for (int i = 0; i < dimensions; ++i) {
      value.extents.push_back(index_set());
      scanner_.expect(",");
    }
    parse_array(value);
    scanner_.accept(",");
    scanner_.expect(")");
  }

  /// `1..n`, `{}`, or the name of one of the model's sets, whose extent is not known here.
  DznToken index_set() {
    if (scanner_.accept("{")) {
      scanner_.expect("}");
      return {};
    }
    const DznToken first = number();
    if (!scanner_.accept("..")) {
      return is_letter(first.text.front()) ? DznToken{} : first;
    }
    if (parse_integer(first.text) != 1) {
      source_.fail(first.offset, "index sets must start at 1, as the numbers of the tasks do");
    }
    return number();
  }

  void parse_array(DznValue& value) {
    value.is_array = true;
    scanner_.expect("[");
    if (!scanner_.accept("|")) {
      parse_row(value, "]");
      return;
    }
    while (!scanner_.accept("]")) {
      const std::size_t before = value.numbers.size();
      parse_row(value, "|");
      if (value.numbers.size() > before) {
        value.row_ends.push_back(value.numbers.size());
      }
    }
  }

  void parse_row(DznValue& value, std::string_view end) {
    // As MiniZinc prints them, indices label a list's elements, or a table's columns and rows.
    std::size_t table_index = value.row_ends.size();
    while (!scanner_.accept(end)) {
      const DznToken token = number();
      if (scanner_.accept(":")) {
        require_index(token, end == "|" ? ++table_index : value.numbers.size() + 1);
        continue;
      }
      value.numbers.push_back(token);
      if (!scanner_.accept(",") && !scanner_.sees(end)) {
        scanner_.fail_expecting(fmt::format("',' or '{}'", end));
      }
    }
  }

  void require_index(const DznToken& token, std::size_t position) const {
    if (parse_integer(token.text) != static_cast<std::int64_t>(position)) {
      source_.fail(token.offset, fmt::format("indices must count from 1: expected {}, found {}",
                                             position, quote(token.text)));
    }
  }

  const Source& source_;
  Scanner scanner_;
  std::size_t number_count_ = 0;
};

class DznReader {
 public:
  explicit DznReader(const Source& source) : source_(source), values_(DznParser(source).parse()) {}

  Problem read() const {
    const auto resources = scalar("n_res", model::max_operations);
    const auto tasks = scalar("n_tasks", model::max_operations);
    const auto dependences = scalar("n_prec", model::max_dependences);
    Problem problem;
    for (const DznToken& capacity : array("rcap", {resources}, "n_res")) {
      problem.add_resource({fmt::format("r{}", problem.resources.size() + 1),
                            integer(capacity, "a capacity", non_negative)});
    }
    auto next = array("rreq", {tasks, resources}, "n_tasks by n_res").begin();
    for (std::int64_t task = 1; task <= tasks; ++task) {
      Operation operation{std::to_string(task), task == 1 || task == tasks ? 0 : 1};
      for (int resource = 0; resource < resources; ++resource) {
        if (const auto amount = integer(*next++, "a demand", non_negative); amount > 0) {
          operation.uses.push_back({resource, amount});
        }
      }
      problem.add_operation(std::move(operation));
    }
    next = array("prec", {dependences, 4}, "n_prec by 4").begin();
    for (std::int64_t row = 0; row < dependences; ++row, next += 4) {
      problem.add_dependence({static_cast<int>(integer(next[0], "a task", {1, tasks}) - 1),
                              static_cast<int>(integer(next[1], "a task", {1, tasks}) - 1),
                              integer(next[2], "a latency", any_sign),
                              integer(next[3], "a distance", non_negative)});
    }
    return problem;
  }

 private:
  std::int64_t integer(const DznToken& token, std::string_view what, Range range) const {
    return source_.integer(token.offset, token.text, what, range);
  }

  const DznValue& value_of(std::string_view name, bool is_array) const {
    const auto found = values_.find(name);
    if (found == values_.end()) {
      source_.fail(source_.text().size(), fmt::format("the parameter '{}' is missing", name));
    }
    if (found->second.is_array != is_array) {
      source_.fail(found->second.offset,
                   fmt::format("{} must be {}", name, is_array ? "an array" : "a number"));
    }
    return found->second;
  }

  std::int64_t scalar(std::string_view name, std::int64_t most) const {
    return integer(value_of(name, false).numbers.front(), name, {0, most});
  }

  const std::deque<DznToken>& array(std::string_view name, const std::vector<std::int64_t>& shape,
                                    std::string_view shape_name) const {
    const DznValue& value = value_of(name, true);
    std::size_t row_start = 0;
    for (const std::size_t row_end : value.row_ends) {
      if (static_cast<std::int64_t>(row_end - row_start) != shape.back()) {
        source_.fail(value.numbers[row_start].offset,
                     fmt::format("this row of {} has length {}, not {}", name, row_end - row_start,
                                 shape.back()));
      }
      row_start = row_end;
    }
    const std::int64_t size = shape.size() == 1 ? shape[0] : shape[0] * shape[1];
    if (std::ssize(value.numbers) != size) {
      source_.fail(value.offset, fmt::format("{} has {} numbers, but {} is {}", name,
                                             value.numbers.size(), shape_name, size));
    }
    for (std::size_t i = 0; i < value.extents.size() && size > 0; ++i) {
      const DznToken& extent = value.extents[i];
      if (i >= shape.size() || (!extent.text.empty() && extent_of(extent) != shape[i])) {
        source_.fail(value.offset,
                     fmt::format("the index sets of {} must be {}", name, shape_name));
      }
    }
    return value.numbers;
  }

  std::int64_t extent_of(const DznToken& token) const {
    return values_.contains(token.text) ? scalar(token.text, model::max_magnitude)
                                        : integer(token, "an index", non_negative);
  }

  const Source& source_;
  DznValues values_;
};

}  // namespace

Problem read_dzn(const Source& source) { return DznReader(source).read(); }

}  // namespace loopfold::io

#include "io/formats/json_schedule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "io/formats/formats.hpp"
#include "io/formats/json_parts.hpp"
#include "io/formats/text.hpp"

namespace loopfold::io {
namespace {

bool names_registers(const Problem& problem) {
  return std::ranges::any_of(problem.register_files,
                             [](const RegisterFile& file) { return !file.registers.empty(); });
}

/// Matches a schedule's entries to the operations, and reports every misfit at once.
class ScheduleReader {
 public:
  ScheduleReader(const Source& source, const Problem& problem, int factor)
      : source_(source),
        problem_(problem),
        operations_("operation", problem.operations),
        names_(problem),
        factor_(factor) {}

  Schedule read(const JsonValue& root) {
    const std::size_t size = problem_.operations.size() * factor_;
    schedule_ = {root.at("ii").integer(any_time), std::vector<Time>(size), std::vector<int>(size),
                 std::vector<std::vector<int>>(names_registers(problem_) ? size : 0), factor_};
    schedule_.issue_slots.resize(problem_.issue_width ? size : 0);
    seen_.assign(size, false);
    for (const JsonValue& entry : root.at("schedule").elements()) {
      read_entry(entry);
    }
    if (misfit_count_ > misfits_.size()) {
      misfits_.push_back(fmt::format("and {} more like these", misfit_count_ - misfits_.size()));
    }
    note_missing(root.at("schedule"));
    if (!misfits_.empty()) {
      throw MismatchError(join(misfits_, "; "));
    }
    return std::move(schedule_);
  }

 private:
  static constexpr std::size_t most_misfits = 10;

  void read_entry(const JsonValue& entry) {
    constexpr int most = std::numeric_limits<int>::max();
    entry.expect_keys({"operation", "start", "alternative"});
    const std::string_view name = entry.at("operation").string();
    const Time start = entry.at("start").integer(any_time);
    const auto alternative = entry.find_integer("alternative", {-most, most});
    const auto index = operations_.find(name);
    if (!index) {
      note(entry, [&] { return operations_.unknown(name); });
      return;
    }
    const auto copy = read_copy(entry);
    if (!copy) {
      return;
    }
    const Operation& operation = problem_.operations[*index];
    const std::size_t at = *copy * problem_.operations.size() + *index;
    if (seen_[at]) {
      note(entry, [&] { return fmt::format("operation {} is scheduled twice", quote(label(at))); });
    } else if (!alternative && operation.alternatives.size() > 1) {
      note(entry, [&] { return fmt::format("operation {} needs an 'alternative'", quote(name)); });
    }
    seen_[at] = true;
    schedule_.starts[at] = start;
    schedule_.alternatives[at] = static_cast<int>(alternative.value_or(0));
    if (!schedule_.registers.empty()) {
      schedule_.registers[at] = read_registers(entry, operation);
    }
    if (problem_.issue_width) {
      schedule_.issue_slots[at] = read_issue_slot(entry, operation);
    }
  }

  int read_issue_slot(const JsonValue& entry, const Operation& operation) {
    constexpr int most = std::numeric_limits<int>::max();
    entry.expect_keys({"issue_slot"});
    const auto slot = entry.find_integer("issue_slot", {-most, most});
    if (!slot && problem_.issue_width > 1) {
      note(entry, [&] {
        return fmt::format("operation {} needs an 'issue_slot'", quote(operation.name));
      });
    }
    return static_cast<int>(slot.value_or(0));
  }

  /// Without `unroll`, a `copy` is some other tool's key.
  std::optional<std::size_t> read_copy(const JsonValue& entry) {
    if (factor_ == 1) {
      return 0;
    }
    const std::int64_t copy = entry.at("copy").integer(any_time);
    if (copy < 0 || copy >= factor_) {
      note(entry,
           [&] { return fmt::format("there is no copy {}: 'unroll' is {}", copy, factor_); });
      return std::nullopt;
    }
    return copy;
  }

  /// A value that is left without its register is the verifier's to report.
  std::vector<int> read_registers(const JsonValue& entry, const Operation& operation) {
    entry.expect_keys({"registers"});
    const std::span<const Value> results = results_of(operation);
    std::vector<int> registers(results.size(), -1);
    const std::vector<JsonValue> names = entry.list("registers");
    if (!names.empty() && names.size() != results.size()) {
      note(entry, [&] {
        return fmt::format("operation {} has {} registers for {} results", quote(operation.name),
                           names.size(), results.size());
      });
      return registers;
    }
    for (std::size_t result = 0; result < names.size(); ++result) {
      const JsonValue& name = names[result];
      if (name.type() == JsonType::null) {
        continue;
      }
      const int file = results[result].register_file;
      if (const auto index = names_.registers[file].find(name.string())) {
        registers[result] = *index;
        continue;
      }
      note(name, [&] {
        return fmt::format("register file {} has no register {}",
                           quote(problem_.register_files[file].name), quote(name.string()));
      });
    }
    return registers;
  }

  /// As `unroll` names the operation.
  [[nodiscard]] std::string label(std::size_t at) const {
    const std::size_t size = problem_.operations.size();
    const std::string& name = problem_.operations[at % size].name;
    return factor_ == 1 ? name : fmt::format("{}#{}", name, at / size);
  }

  /// A place and a suggestion each cost a pass over the input, so only the first few get them.
  template <typename Cause>
  void note(const JsonValue& entry, Cause cause) {
    if (++misfit_count_ <= most_misfits) {
      misfits_.push_back(source_.place(entry.offset()) + ": " + cause());
    }
  }

  void note_missing(const JsonValue& list) {
    std::vector<std::string> missing;
    for (std::size_t i = 0; i < seen_.size(); ++i) {
      if (!seen_[i]) {
        missing.push_back(label(i));
      }
    }
    if (!missing.empty()) {
      const std::vector<std::string_view> names(missing.begin(), missing.end());
      misfits_.push_back(fmt::format("{}: the schedule is missing operation{} {}",
                                     source_.place(list.offset()), missing.size() > 1 ? "s" : "",
                                     quote_list(names)));
    }
  }

  const Source& source_;
  const Problem& problem_;
  NameTable operations_;
  JsonNames names_;
  int factor_;
  Schedule schedule_;
  std::vector<bool> seen_;
  std::vector<std::string> misfits_;
  std::size_t misfit_count_ = 0;
};

std::string registers_json(const Problem& problem, const Operation& operation,
                           const std::vector<int>& registers) {
  std::size_t result = 0;
  return json_list_of(results_of(operation), [&](const Value& value) {
    const std::vector<std::string>& names = problem.register_files[value.register_file].registers;
    const int index = result < registers.size() ? registers[result++] : -1;
    if (index < -1 || index >= std::ssize(names)) {
      throw MismatchError(
          fmt::format("the schedule gives operation {} a register that its file "
                      "does not have",
                      quote(operation.name)));
    }
    return index < 0 ? std::string("null") : json_string(names[index]);
  });
}

}  // namespace

Schedule read_schedule(const Source& source, const JsonValue& root, const Problem& problem,
                       int factor) {
  if (std::ssize(problem.operations) * factor > model::max_operations) {
    root.at("unroll").fail(fmt::format("unrolled {} times, the loop has more than {} operations",
                                       factor, model::max_operations));
  }
  return ScheduleReader(source, problem, factor).read(root);
}

std::string schedule_json(const Problem& problem, const Schedule& schedule, JsonLayout layout) {
  const std::size_t size = problem.operations.size();
  require_start_for_each(size * std::max(schedule.unroll, 1), schedule);
  std::vector<std::string> entries;
  for (std::size_t i = 0; i < schedule.starts.size(); ++i) {
    const Operation& operation = problem.operations[i % size];
    JsonObject entry;
    entry.string("operation", operation.name);
    if (schedule.unroll > 1) {
      entry.integer("copy", static_cast<std::int64_t>(i / size));
    }
    entry.integer("start", schedule.starts[i]);
    if (i < schedule.issue_slots.size()) {
      entry.integer("issue_slot", schedule.issue_slots[i]);
    }
    if (!operation.alternatives.empty()) {
      entry.integer("alternative", i < schedule.alternatives.size() ? schedule.alternatives[i] : 0);
    }
    if (i < schedule.registers.size() && !results_of(operation).empty()) {
      entry.raw("registers", registers_json(problem, operation, schedule.registers[i]));
    }
    entries.push_back(entry.line());
  }
  return json_list(entries, layout);
}

}  // namespace loopfold::io

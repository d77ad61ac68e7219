#include "io/views/spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>

#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::views {

FreshNames::FreshNames(const listing::Body& body) : counter_(body.counter) {
  take({body.counter}, "");
  for (const listing::Register& entry : body.registers) {
    take(entry.names, "");
  }
  take({body.words.begin(), body.words.end()}, "");
}

std::string FreshNames::suffix_for(const std::vector<std::string>& names) {
  assert(!names.empty());
  std::string suffix;
  const auto is_taken = [&](const std::string& name) {
    return taken_.contains(io::lower_case(name + suffix));
  };
  while (std::ranges::any_of(names, is_taken)) {
    suffix = fmt::format("_{}", ++last_numbers_[names.front()]);
  }
  take(names, suffix);
  return suffix;
}

void FreshNames::name_counts(Code& code) {
  code.counter_name = counter_.empty() ? "done" + suffix_for({"done"}) : counter_;
  code.trips_name = "n" + suffix_for({"n"});
}

void FreshNames::take(const std::vector<std::string>& names, const std::string& suffix) {
  for (const std::string& name : names) {
    taken_.insert(io::lower_case(name + suffix));
  }
}

std::string instruction_text(const listing::Body& body, int op, std::int64_t ahead,
                             const RegisterNamer& name_of) {
  using Gap = listing::Fragment::Gap;
  const listing::Instruction& instruction = body.instructions[op];
  std::string text;
  for (const listing::Fragment& fragment : instruction.text) {
    assert(fragment.name_size <= fragment.text.size());
    const std::size_t name_at = fragment.text.size() - fragment.name_size;
    text.append(fragment.text, 0, name_at);
    if (fragment.gap == Gap::offset) {
      text += plus_constant("", saturate(fragment.constant + Wide{fragment.factor} * ahead));
    } else if (fragment.gap == Gap::write) {
      text += name_of(fragment.text.substr(name_at),
                      {.reg = instruction.writes[fragment.index].reg, .writer = op});
    } else if (fragment.gap == Gap::read) {
      text += name_of(fragment.text.substr(name_at), instruction.reads[fragment.index]);
    }
  }
  return text;
}

}  // namespace loopfold::views

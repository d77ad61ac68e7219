#include "symbolic_machine.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

namespace loopfold::testing {
namespace {

/// An address without an array lands in one of these cells, so that it meets the named accesses.
constexpr std::uint64_t aliased_cells = 4;

/// Runs `opcode results = operands`.
class SymbolicProcessor : public Processor {
 public:
  /// `add` and `sub` with a constant really add, so that stepped indices mean something.
  Effect evaluate(const std::string& instruction) override {
    const auto equals = instruction.find('=');
    const Texts left = split(instruction.substr(0, equals), " ,");
    Effect effect{left.front()};
    if (equals == std::string::npos) {
      return effect;
    }
    const Texts sources = split(instruction.substr(equals + 1), " ,");
    std::uint64_t value = 0;
    for (const std::string& source : sources) {
      value = symbol(effect.opcode,
                     31 * value + (source.ends_with(']') ? load(cell(source)) : sum(source)));
    }
    if ((effect.opcode == "add" || effect.opcode == "sub") &&
        std::isdigit(sources.back()[0]) != 0) {
      value = sum(sources[0]) + (effect.opcode == "add" ? sum(sources[1]) : -sum(sources[1]));
    }
    for (const std::string& target : Texts(left.begin() + 1, left.end())) {
      if (target.ends_with(']')) {
        effect.stores.emplace_back(cell(target), value);
      } else {
        effect.results.emplace_back(target, value++);
      }
    }
    return effect;
  }

 private:
  std::uint64_t sum(const std::string& text) {
    std::uint64_t total = 0;
    for (std::size_t at = 0; at < text.size();) {
      const auto end = std::min(text.find_first_of("+-", at + 1), text.size());
      std::uint64_t product = text[at] == '-' ? -1 : 1;
      for (const std::string& factor : split(text.substr(at, end - at), "+-*")) {
        if (std::isdigit(factor[0]) != 0) {
          product *= std::stoull(factor);
        } else {
          product *= factor == counter ? count : read(factor);
        }
      }
      total += product;
      at = end;
    }
    return total;
  }

  /// Indices into `t` wrap, so that computed ones meet; the tests never index it linearly.
  Cell cell(const std::string& address) {
    const auto open = address.find('[');
    const std::string array = address.substr(0, open);
    const std::uint64_t index = sum(address.substr(open + 1, address.size() - open - 2));
    return {array.empty() ? "a" : array,
            array.empty() || array == "t" ? index % aliased_cells : index};
  }
};

struct TextBlock {
  std::string part;
  Time cycles = 0;
  Texts passes = {};
  std::vector<std::pair<Time, Texts>> bundles = {};
  std::int64_t advance = 0;
};

class CodeRunner {
 public:
  CodeRunner(std::int64_t trips, const Hardware& hardware, Processor& processor)
      : trips_(trips), hardware_(hardware), processor_(processor) {}

  State run(const std::string& code) {
    for (const std::string& line : split(code, "\n")) {
      read_line(line, split(line, " ,:()"));
    }
    for (const auto& [name, home] : homes_) {
      processor_.state.registers[home] = processor_.read(name);
    }
    for (const TextBlock& block : blocks_) {
      const bool skipped = skips_pipeline_ && block.part != "remainder";
      for (std::int64_t pass = skipped ? 0 : passes(block.passes); pass > 0; --pass) {
        run_pass(block);
      }
    }
    processor_.require(last_activity_ <= processor_.now, "ends with work in flight");
    begin_writes_before(processor_.now);
    for (const auto& [name, home] : homes_) {
      processor_.state.registers[name] = processor_.read(home);
    }
    return processor_.state;
  }

 private:
  void read_line(const std::string& line, const Texts& words) {
    if (words[0] == "#") {
      if (const auto end = line.find(" starts at 0"); end != std::string::npos) {
        processor_.counter = split(line.substr(0, end), " ").back();
      }
      const Texts parts = split(line, " ,.");
      for (std::size_t at = 2; words[1] == "Registers" && at < parts.size(); ++at) {
        if (parts[at] == "in") {
          homes_[parts[at - 1]] = parts[at + 1];
        }
      }
    } else if (words[0] == "if") {
      skips_pipeline_ = trips_ < std::stoll(words[3]);
    } else if (words[0] == "copy") {
      if (!skips_pipeline_) {
        processor_.state.registers[processor_.identity(words[1])] = processor_.read(words[3]);
      }
    } else if (line[0] != ' ') {
      blocks_.push_back({words[0], std::stoll(words[1]),
                         words.size() > 4 ? Texts(words.begin() + 4, words.end()) : Texts{"1"}});
    } else if (words[1] == "{") {
      const auto open = line.find('{') + 1;
      blocks_.back().bundles.emplace_back(std::stoll(words[0]),
                                          split(line.substr(open, line.size() - 1 - open), "|"));
    } else {
      blocks_.back().advance = (words[1] == "+=" ? 1 : -1) * std::stoll(words[2]);
    }
  }

  /// Left to right, which is how the formulas are bracketed.
  std::int64_t passes(const Texts& formula) const {
    const auto value = [&](const std::string& word) -> std::int64_t {
      if (std::isdigit(word[0]) != 0) {
        return std::stoll(word);
      }
      return word == processor_.counter ? processor_.count : trips_;
    };
    std::int64_t result = value(formula[0]);
    for (std::size_t at = 1; at < formula.size(); at += 2) {
      result =
          formula[at] == "-" ? result - value(formula[at + 1]) : result / value(formula[at + 1]);
    }
    processor_.require(result >= 0, "repeats a negative number of times");
    return result;
  }

  void run_pass(const TextBlock& block) {
    const Time start = processor_.now;
    Time previous = -1;
    for (const auto& [cycle, instructions] : block.bundles) {
      processor_.require(std::exchange(previous, cycle) < cycle && cycle < block.cycles,
                         "a bundle is out of place");
      processor_.now = start + cycle;
      begin_writes_before(processor_.now);
      std::vector<Effect> effects;
      for (const std::string& instruction : instructions) {
        effects.push_back(processor_.evaluate(instruction));
      }
      for (const Effect& effect : effects) {
        const Cost& cost = hardware_.costs.at(effect.opcode);
        if (cost.offset == 0) {
          processor_.apply(effect, processor_.now + cost.latency);
        } else {
          late_.insert({processor_.now + cost.offset, {effect, processor_.now + cost.latency}});
        }
        reserve(cost);
      }
    }
    processor_.now = start + block.cycles;
    processor_.count += block.advance;
  }

  void begin_writes_before(Time cycle) {
    for (; !late_.empty() && late_.begin()->first < cycle; late_.erase(late_.begin())) {
      processor_.apply(late_.begin()->second.first, late_.begin()->second.second);
    }
  }

  void reserve(const Cost& cost) {
    for (Time cycle = processor_.now; cycle < processor_.now + cost.cycles; ++cycle) {
      processor_.require(++held_[{cost.resource, cycle}] <= hardware_.capacities.at(cost.resource),
                         "overloads " + cost.resource);
    }
    last_activity_ = std::max(last_activity_, processor_.now + std::max(cost.latency, cost.cycles));
  }

  std::int64_t trips_;
  const Hardware& hardware_;
  Processor& processor_;
  std::vector<TextBlock> blocks_;
  bool skips_pipeline_ = false;
  std::map<std::pair<std::string, Time>, int> held_;
  Time last_activity_ = 0;
  std::map<std::string, std::string> homes_;
  std::multimap<Time, std::pair<Effect, Time>> late_;  // By when they take their registers.
};

}  // namespace

State run_listing(const std::string& listing, std::int64_t trips) {
  SymbolicProcessor processor;
  if (listing.find(" i =") != std::string::npos) {
    processor.counter.clear();
  }
  for (; processor.count < trips; ++processor.count) {
    for (const std::string& line : split(listing, "\n")) {
      if (!line.starts_with("br ")) {
        processor.apply(processor.evaluate(line), 0);
      }
    }
  }
  return processor.state;
}

State run_emitted(const std::string& code, std::int64_t trips, const Hardware& hardware) {
  SymbolicProcessor processor;
  return run_emitted(code, trips, hardware, processor);
}

State run_emitted(const std::string& code, std::int64_t trips, const Hardware& hardware,
                  Processor& processor) {
  return CodeRunner(trips, hardware, processor).run(code);
}

}  // namespace loopfold::testing

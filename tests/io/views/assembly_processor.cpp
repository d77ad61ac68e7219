#include "assembly_processor.hpp"

#include <algorithm>
#include <cctype>

namespace loopfold::testing {
namespace {

/// Parted at the commas and assignments outside square brackets. Lists lose their braces.
Texts operands_in(const std::string& text) {
  Texts operands(1);
  bool in_brackets = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    in_brackets = c == '[' || (in_brackets && c != ']');
    if (!in_brackets && (c == ',' || c == '=')) {
      operands.emplace_back();
    } else if (c != ' ' && c != '{' && c != '}' && text.substr(at, 2) != "+=") {
      operands.back() += c;
    }
  }
  return operands;
}

bool is_register(const std::string& operand) {
  return operand.size() > 1 && std::isalpha(operand[0]) != 0 && std::isdigit(operand[1]) != 0;
}

bool is_number(const std::string& operand) {
  return operand[0] == '#' || std::isdigit(operand[0]) != 0;
}

/// All of an operand but the register's number and suffix, so that `w1_2` is not `x1`.
std::string shape_of(const std::string& operand) {
  return is_register(operand)
             ? operand[0] + operand.substr(std::min(operand.find('.'), operand.size()))
             : operand;
}

int bytes_of(const std::string& opcode, const std::string& name) {
  const std::map<char, int> views = {{'w', 4}, {'s', 4}, {'x', 8}, {'d', 8}, {'q', 16}, {'v', 16}};
  return opcode.ends_with('b') ? 1 : views.at(name[0]);
}

}  // namespace

AssemblyProcessor::AssemblyProcessor() {
  state.registers = {{"x10", 100'000}, {"x11", 900'000}, {"x12", 100'005}, {"x13", 100'016}};
}

std::string AssemblyProcessor::identity(const std::string& name) const {
  if (!is_register(name)) {
    return name;
  }
  return (name[0] == 'w' || name[0] == 'x' ? "x" : "v") + name.substr(1, name.find('.') - 1);
}

std::uint64_t AssemblyProcessor::value_of(const std::string& operand) {
  if (is_number(operand)) {
    return std::stoll(operand.substr(operand[0] == '#' ? 1 : 0));
  }
  return is_register(operand) ? read(operand) : symbol(operand);
}

Effect AssemblyProcessor::evaluate(const std::string& instruction) {
  const Texts words = split(instruction, " ");
  const bool has_predicate = words[0][0] == '(';
  Effect effect{words[has_predicate ? 1 : 0]};
  if (has_predicate && (read(split(words[0], "(!)")[0]) % 2 == 0) == (words[0][1] != '!')) {
    return effect;
  }
  const std::string rest =
      instruction.substr(instruction.find(effect.opcode) + effect.opcode.size());
  if (effect.opcode.starts_with("ld") || effect.opcode.find("st") != std::string::npos) {
    access_memory(operands_in(rest), effect);
  } else {
    compute(operands_in(rest), rest.find("+=") != std::string::npos, effect);
  }
  return effect;
}

std::uint64_t AssemblyProcessor::address_of(const Texts& operands, std::size_t at, int bytes,
                                            Effect& effect) {
  const std::string& text = operands[at];
  const Texts parts = split(text, "[],!*+");
  const std::string base = split(parts[0], "-")[0];
  std::uint64_t address = read(base);
  address += parts.size() > 1 ? value_of(parts[1]) : 0;
  const auto step = std::min(text.find("++"), text.find("--"));
  if (step != std::string::npos) {
    effect.writeback = {base, address + (text[step] == '+' ? bytes : -bytes)};
    return step == 1 ? effect.writeback->second : address;
  }
  if (text.ends_with('!') || at + 1 < operands.size()) {
    effect.writeback = {base, address + (text.ends_with('!') ? 0 : value_of(operands[at + 1]))};
  }
  return address;
}

void AssemblyProcessor::access_memory(const Texts& operands, Effect& effect) {
  const auto data =
      static_cast<std::size_t>(std::ranges::find_if_not(operands, is_register) - operands.begin());
  const int bytes = bytes_of(effect.opcode, operands[0]);
  std::uint64_t address = address_of(operands, data, bytes * static_cast<int>(data), effect);
  for (std::size_t at = 0; at < data; ++at) {
    const bool loads = effect.opcode.starts_with("ld");
    std::uint64_t value = loads ? 0 : read(operands[at]);
    for (int byte = 0; byte < bytes; ++byte, ++address) {
      if (loads) {
        value = symbol("load", 31 * value + load({"", address}));
      } else {
        effect.stores.push_back({{"", address}, value + byte});
      }
    }
    if (loads) {
      effect.results.emplace_back(operands[at], value);
    }
  }
}

void AssemblyProcessor::compute(const Texts& operands, bool accumulates, Effect& effect) {
  const std::string& opcode = effect.opcode;
  const bool has_result = opcode != "cmp" && opcode != "macc";
  accumulates = accumulates || opcode == "fmla" || operands[0].ends_with(']') ||
                (opcode == "add" && operands.size() == 2);
  const Texts inputs(operands.begin() + (has_result && !accumulates ? 1 : 0), operands.end());
  std::uint64_t value = symbol(shape_of(operands[0]));
  for (const std::string& input : inputs) {
    value = symbol(opcode + shape_of(input), 31 * value + value_of(input));
  }
  if (opcode == "add" && inputs.size() == 2 && is_number(inputs[1])) {
    value = value_of(inputs[0]) + value_of(inputs[1]);
  }
  value += opcode == "csel" ? read("flags") : 0;
  value += opcode == "macc" || opcode == "mfacc" ? read("acc") : 0;
  if (has_result) {
    effect.results.emplace_back(operands[0], value);
  }
  if (opcode == "cmp" || opcode == "subs" || opcode == "macc") {
    effect.results.emplace_back(opcode == "macc" ? "acc" : "flags", value + 1);
  }
}

}  // namespace loopfold::testing

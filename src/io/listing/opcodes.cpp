#include "io/listing/opcodes.hpp"

#include <fmt/core.h>

#include "io/formats/text.hpp"

namespace loopfold::listing {

Opcodes::Opcodes(const Machine& machine) : machine_(&machine) {
  for (const InstructionClass& form : machine.classes) {
    for (const std::string& opcode : form.opcodes) {
      classes_[opcode].push_back(&form);
    }
  }
}

std::optional<std::string> Opcodes::find(std::string_view written) const {
  const std::size_t mark = written.find_last_not_of("0123456789");
  const bool numbered = mark < written.size() && mark + 1 < written.size() && written[mark] == '_';
  for (const std::string_view candidate : {written, numbered ? written.substr(0, mark) : written}) {
    if (classes_.contains(io::lower_case(candidate))) {
      return std::string(candidate);
    }
  }
  return std::nullopt;
}

const std::vector<const InstructionClass*>& Opcodes::classes(const std::string& opcode) const {
  return classes_.at(io::lower_case(opcode));
}

std::string Opcodes::unknown(std::string_view written) const {
  std::vector<std::string_view> known;
  for (const auto& entry : classes_) {
    known.emplace_back(entry.first);
  }
  return fmt::format("on machine {}: {}", io::quote(machine_->name),
                     io::unknown_name("opcode", written, known));
}

ArrayPorts::ArrayPorts(const Machine& machine, Problem& problem)
    : machine_(machine), problem_(problem), resource_names_("resource", problem.resources) {}

void ArrayPorts::add_uses(const std::string& array, std::vector<Use>& uses) {
  const auto [entry, is_new] = uses_.try_emplace(array);
  if (is_new) {
    const auto listed = machine_.arrays.find(io::lower_case(array));
    const ArrayAccess access =
        listed != machine_.arrays.end() ? listed->second : ArrayAccess{machine_.ports_per_array};
    entry->second = access.uses;
    if (access.ports) {
      entry->second.push_back({problem_.add_resource(
          {resource_names_.declare_unused(array + ".ports"), *access.ports})});
    }
  }
  uses.insert(uses.end(), entry->second.begin(), entry->second.end());
}

}  // namespace loopfold::listing

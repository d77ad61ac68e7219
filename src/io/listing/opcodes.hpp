// Looks up opcodes in a machine, and what an access to an array holds.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/name_table.hpp"
#include "io/listing/machine.hpp"

namespace loopfold::listing {

class Opcodes {
 public:
  explicit Opcodes(const Machine& machine);

  /// The opcode as written, less a compiler's numbering as in `ADD_3`. Absent if it is unknown.
  std::optional<std::string> find(std::string_view written) const;
  /// Of an opcode that was found, in the machine's order.
  const std::vector<const InstructionClass*>& classes(const std::string& opcode) const;
  /// The message for one that was not.
  std::string unknown(std::string_view written) const;

 private:
  const Machine* machine_;
  std::map<std::string, std::vector<const InstructionClass*>> classes_;
};

class ArrayPorts {
 public:
  /// The problem has the machine's resources, and gains one for each array that has ports.
  ArrayPorts(const Machine& machine, Problem& problem);

  [[nodiscard]] bool exist() const { return !machine_.arrays.empty() || machine_.ports_per_array; }
  void add_uses(const std::string& array, std::vector<Use>& uses);

 private:
  const Machine& machine_;
  Problem& problem_;
  io::NameTable resource_names_;
  std::map<std::string, std::vector<Use>> uses_;  // By array.
};

}  // namespace loopfold::listing

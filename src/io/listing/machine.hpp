// What a listing's opcodes cost: instruction classes over resources and register files.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/formats/source.hpp"
#include "loopfold/problem.hpp"

namespace loopfold::listing {

enum class Role { compute, load, store, branch };

struct InstructionClass {
  std::vector<std::string> opcodes = {};  ///< In lower case.
  Role role = Role::compute;
  /// Cycles until its results, or what it stores, can be read. At least 1.
  Time latency = 1;
  std::vector<Use> uses = {};
  std::vector<std::vector<Use>> alternatives = {};
  int register_file = 0;  ///< Of its results.
  /// Its constants are signed integers of this width. Absent: any constant.
  std::optional<int> immediate_bits = {};
};

struct Machine {
  std::string name = {};
  std::vector<Resource> resources = {};
  std::vector<RegisterFile> register_files = {};  ///< At least one.
  /// An instruction belongs to the first class that has its opcode and fits its constants.
  std::vector<InstructionClass> classes = {};
};

/// Absent if there is none of that name.
std::optional<Machine> built_in_machine(const std::string& name);

Machine parse_machine(const io::Source& source);

}  // namespace loopfold::listing

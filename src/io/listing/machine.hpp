// What a listing's opcodes cost: instruction classes over resources and register files.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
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
  /// Cycles until its results, or what it stores, can be read. At least 1 without a clock.
  Time latency = 1;
  std::vector<Use> uses = {};
  std::vector<std::vector<Use>> alternatives = {};
  int register_file = 0;  ///< Of its results.
  /// Its constants are signed integers of this width. Absent: any constant.
  std::optional<int> immediate_bits = {};
  /// How many operands it writes, where no `=` tells. Absent: by its mnemonic, like the next.
  std::optional<int> results = {};
  std::optional<bool> accumulates = {};  ///< It reads its results too.
  /// Registers that no operand names, such as flags. Absent: the machine file does not say.
  std::optional<std::vector<std::string>> reads = {};
  std::optional<std::vector<std::string>> writes = {};
  std::optional<int> bytes = {};  ///< What it loads or stores.
  Time writeback_latency = 1;     ///< Of a pointer that its address steps.
  Time offset = 0;                ///< Cycles for which its results leave their registers alone.
  double delay_in = 0;
  double delay_out = 0;
};

/// One way to name a register, such as `w#`, where `#` stands for its number.
struct View {
  int family = 0;           ///< Shared by the views of the same registers.
  int bytes = 0;            ///< 0: unknown.
  bool is_partial = false;  ///< Writing it keeps the rest of the register.
  std::optional<int> register_file = {};
};

using Views = std::map<std::string, View, std::less<>>;  ///< By pattern, in lower case.

/// What an access to one array holds, besides what its class does.
struct ArrayAccess {
  std::optional<std::int64_t> ports = {};
  std::vector<Use> uses = {};
};

struct Machine {
  std::string name = {};
  std::vector<Resource> resources = {};
  std::vector<RegisterFile> register_files = {};  ///< At least one.
  /// An instruction belongs to the first class that has its opcode and fits its constants.
  std::vector<InstructionClass> classes = {};
  Views views = {};
  bool has_destination_last = false;
  std::map<std::string, ArrayAccess> arrays = {};    ///< By name, in lower case.
  std::optional<std::int64_t> ports_per_array = {};  ///< For the arrays that `arrays` lacks.
  std::optional<double> clock_period = {};
};

/// Absent if there is none of that name.
std::optional<Machine> built_in_machine(const std::string& name);

Views aarch64_views();

Machine parse_machine(const io::Source& source);

/// The built-in machine of this name, or else the machine file at this path. Absent for neither.
std::optional<Machine> find_machine(const std::string& name, const std::string& path);
/// The machine that `--machine` names. Throws `Error` if there is none.
Machine machine_of_option(const std::string& option);
std::string no_such_machine(const std::string& name);

}  // namespace loopfold::listing

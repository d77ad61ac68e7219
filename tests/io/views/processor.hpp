// The registers and memory that the tests run code on. A result is a hash of the opcode and the
// operands' values. It shares no code with the library.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "loopfold/problem.hpp"

namespace loopfold::testing {

using Texts = std::vector<std::string>;
using Cell = std::pair<std::string, std::uint64_t>;  ///< An array and an index.

Texts split(const std::string& text, const std::string& separators);
std::uint64_t symbol(const std::string& name, std::uint64_t salt = 0);

struct State {
  std::map<std::string, std::uint64_t> registers;
  std::map<Cell, std::uint64_t> memory;
  std::map<std::string, int> executed;  ///< By opcode.
};

struct Effect {
  std::string opcode;
  std::vector<std::pair<std::string, std::uint64_t>> results = {};
  std::vector<std::pair<Cell, std::uint64_t>> stores = {};
  std::optional<std::pair<std::string, std::uint64_t>> writeback = {};  ///< It takes one cycle.
};

/// Throws when code reads a register or a memory cell that is still being written.
class Processor {
 public:
  virtual ~Processor() = default;

  virtual Effect evaluate(const std::string& instruction) = 0;
  /// The register that a name stands for.
  virtual std::string identity(const std::string& name) const { return name; }

  /// With `done` 0, at once.
  void apply(const Effect& effect, Time done);
  std::uint64_t read(const std::string& name);
  std::uint64_t load(const Cell& place);
  void require(bool holds, const std::string& fault) const;

  State state;
  std::string counter = "i";
  std::int64_t count = 0;
  Time now = 0;

 private:
  void write(const std::string& name, std::uint64_t value, Time done);

  std::map<std::string, Time> register_ready_;
  std::map<Cell, Time> cell_ready_;
};

}  // namespace loopfold::testing

// Gives the names in a listing's operands their meaning: register, counter, array or label.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/listing/body.hpp"
#include "io/listing/syntax.hpp"

namespace loopfold::listing {

class OperandReader {
 public:
  /// Enters every register that the file writes into `body`.
  OperandReader(const io::Source& source, const syntax::File& file, Body& body);

  /// Fills in the results and operands of the next instruction, whose role is set.
  void read(const syntax::Statement& statement, Instruction& instruction);

  /// Fails where an index looks like a counter that was not declared.
  void finish() const;

 private:
  int register_of(const syntax::Word& name);
  Term term_of(const syntax::Word& name, std::int64_t factor);
  Operand operand_of(const syntax::Operand& written);
  bool is_written(const std::string& name) const;
  void require_one_spelling(const syntax::Word& name,
                            std::map<std::string, std::string>& spellings) const;

  const io::Source& source_;
  const syntax::File& file_;
  Body& body_;
  std::map<std::string, int> registers_;
  std::map<std::string, std::string> register_spellings_;
  std::map<std::string, std::string> array_spellings_;
  std::vector<int> writers_so_far_;  // By register, within the iteration.
  int op_ = 0;
  bool counter_is_used_ = false;
  std::optional<syntax::Word> unmoving_index_;
};

}  // namespace loopfold::listing

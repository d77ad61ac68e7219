// Gives the names in a listing's operands their meaning: register, counter, array or label. On the
// way it records each instruction's text, with gaps where `emit` renames.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/listing/body.hpp"
#include "io/listing/registers.hpp"
#include "io/listing/signature.hpp"
#include "io/listing/syntax.hpp"

namespace loopfold::listing {

class OperandReader {
 public:
  /// With `keeps_spelling`, operands stay as typed; otherwise plain ones get a normal form.
  OperandReader(const io::Source& source, const syntax::File& file, RegisterTable& registers,
                bool keeps_spelling, Body& body);

  /// Fills in the instruction's reads and text, and returns the terms of its address.
  std::vector<Term> read(int op, const Signature& signature);

 private:
  void add_text(std::string_view text);
  void add_gap(Fragment::Gap gap, int index, std::int64_t constant = 0, std::int64_t factor = 0);
  Term add_register(const syntax::Word& name, Access access, bool is_alone);
  std::vector<Term> add_typed(const syntax::Word& typed, const std::vector<syntax::Term>& names,
                              Access access);
  std::vector<Term> add_normal_address(const syntax::Operand& address);
  std::vector<Term> add_operand(const syntax::Operand& operand, Access access);
  void add_list(const syntax::Operand& list, Access access);
  void add_read(int reg);
  [[nodiscard]] bool is_keyword(const syntax::Statement& statement, int at,
                                const InstructionClass& form) const;

  const io::Source& source_;
  const syntax::File& file_;
  RegisterTable& registers_;
  bool keeps_spelling_;
  Body& body_;
  int op_ = 0;
};

}  // namespace loopfold::listing

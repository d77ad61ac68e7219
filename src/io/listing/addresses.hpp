// Where each load and store goes: its array, its index, and how many indices it covers.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/listing/registers.hpp"

namespace loopfold::listing {

class AddressReader {
 public:
  AddressReader(const io::Source& source, const syntax::File& file, const RegisterTable& registers,
                Body& body);

  /// For an instruction that has an address, whose terms are given.
  void read(int op, const Signature& signature, std::vector<Term> terms);

  /// Settles which arrays are indexed in bytes. Fails on an `.array` that nothing uses, and where
  /// an index looks like a counter that was not declared.
  void finish();

 private:
  struct Pointer {
    const syntax::Word* name = nullptr;
    std::string array;
    bool is_used = false;
  };

  std::string array_through_pointer(const syntax::Operand& address);
  void check_named(const syntax::Operand& written, const std::vector<Term>& terms);
  void check_declarations() const;

  const io::Source& source_;
  const syntax::File& file_;
  const RegisterTable& registers_;
  Body& body_;
  Spellings spellings_;
  std::map<std::string, Pointer> pointers_;      // By the register's identity.
  std::map<std::string, std::set<int>> widths_;  // The known ones, by array.
  std::vector<int> bytes_;                       // By instruction.
  std::optional<syntax::Word> unmoving_index_;
};

}  // namespace loopfold::listing

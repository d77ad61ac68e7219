// The registers of a listing, by name, and who writes them.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/listing/body.hpp"
#include "io/listing/register_views.hpp"
#include "io/listing/signature.hpp"
#include "io/listing/syntax.hpp"

namespace loopfold::listing {

/// Refuses names that differ only in case.
class Spellings {
 public:
  void add(const io::Source& source, const syntax::Word& name);

 private:
  std::map<std::string, std::string> first_;  // By the name in lower case.
};

class RegisterTable {
 public:
  /// Gives `body` an instruction for each statement, with all its writes.
  RegisterTable(const io::Source& source, const syntax::File& file,
                const std::vector<Signature>& signatures, const Views& views, Body& body);

  [[nodiscard]] RegisterName resolve(const std::string& name) const {
    return resolve_register(views_, name);
  }
  [[nodiscard]] bool is_written(const std::string& name) const;
  /// By register: whether `.live_out` names it. Fails on a name that the loop does not have.
  [[nodiscard]] std::vector<bool> declared_live_out() const;
  /// Enters the register if it is new.
  int number_of(const syntax::Word& name);
  void add_counter_spelling(const syntax::Word& name) { spellings_.add(source_, name); }

  /// The value that an instruction reads. A bundle reads before it writes.
  [[nodiscard]] Term value_for(int op, int reg) const;

  /// Once every read is known: which registers are reserved, and which writes are results.
  /// On a machine that names its registers, `place_registers` decides that instead.
  void finish();

 private:
  void add_writes(int op, const Signature& signature);
  void add_write(int op, const syntax::Word& name, Write write);
  [[nodiscard]] Term value_before(int op, int reg) const;
  [[nodiscard]] bool exclude_each_other(int first, int second) const;

  const io::Source& source_;
  const syntax::File& file_;
  const Views& views_;
  Body& body_;
  std::map<std::string, int> numbers_;  // By identity.
  std::vector<int> widest_views_;       // By register, in bytes.
  std::vector<bool> is_pointer_;        // By register: an address steps it.
  std::vector<int> bundle_starts_;
  Spellings spellings_;
};

/// `xzr` and `wzr` hold no value, whatever is written to them.
bool is_zero_register(const std::string& name);

}  // namespace loopfold::listing

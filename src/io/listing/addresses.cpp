// An array's indices count elements, as in `a[i-1]`, so that accesses meet only at equal indices.
// They count bytes if `.array` declares the array, or if its accesses differ in width, since no
// element could then suit them all.
#include "io/listing/addresses.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"
#include "solver/model/ranges.hpp"

namespace loopfold::listing {

AddressReader::AddressReader(const io::Source& source, const syntax::File& file,
                             const RegisterTable& registers, Body& body)
    : source_(source),
      file_(file),
      registers_(registers),
      body_(body),
      bytes_(file.statements.size()) {
  for (const syntax::Array& array : file.arrays) {
    spellings_.add(source, array.name);
    for (const syntax::Word& name : array.pointers) {
      if (!pointers_
               .try_emplace(registers.resolve(name.text).identity, Pointer{&name, array.name.text})
               .second) {
        source.fail(name.offset,
                    fmt::format("{} already points into an array", io::quote(name.text)));
      }
    }
  }
}

void AddressReader::read(int op, const Signature& signature, std::vector<Term> terms) {
  const syntax::Operand& written = file_.statements[op].operands[*signature.address];
  Instruction& instruction = body_.instructions[op];
  const std::int64_t unit = written.counts_accesses ? signature.bytes : 1;
  if (!written.word.text.empty()) {
    check_named(written, terms);
  }
  if (written.writes_back && written.step && unit != 0 &&
      std::abs(*written.step) <= model::max_magnitude && !file_.statements[op].predicate) {
    instruction.writes[instruction.write_index(terms.front().reg)].step = *written.step * unit;
  }
  instruction.address = {
      .array = written.word.text.empty() ? array_through_pointer(written) : written.word.text,
      .terms = std::move(terms),
      .constant = *written.constant * unit,
      .is_linear = written.is_linear && (unit != 0 || written.constant == 0)};
  bytes_[op] = signature.bytes;
  if (const std::string& array = instruction.address.array; !array.empty()) {
    body_.words.insert(array);
    widths_[array].insert(signature.bytes);
    widths_[array].erase(0);
  }
}

std::string AddressReader::array_through_pointer(const syntax::Operand& address) {
  std::string array;
  for (const syntax::Term& term : address.terms) {
    const auto pointer = pointers_.find(registers_.resolve(term.name.text).identity);
    if (pointer == pointers_.end()) {
      continue;
    }
    if (!array.empty() && array != pointer->second.array) {
      source_.fail(term.name.offset, "the address has pointers into two arrays");
    }
    array = pointer->second.array;
    pointer->second.is_used = true;
  }
  return array;
}

void AddressReader::check_named(const syntax::Operand& written, const std::vector<Term>& terms) {
  if (registers_.is_written(written.word.text)) {
    source_.fail(
        written.word.offset,
        fmt::format("the loop writes '{0}', so it names no array; address through it as '[{0}+8]'",
                    io::excerpt(written.word.text)));
  }
  spellings_.add(source_, written.word);
  const auto moves = [](const Term& term) {
    return term.reg == loop_counter || term.writer != no_writer;
  };
  if (!unmoving_index_ && !terms.empty() && std::ranges::none_of(terms, moves)) {
    unmoving_index_ = written.terms.front().name;
  }
}

void AddressReader::check_declarations() const {
  for (const auto& [identity, pointer] : pointers_) {
    if (!pointer.is_used) {
      source_.fail(pointer.name->offset,
                   fmt::format("no address goes through {}", io::quote(pointer.name->text)));
    }
  }
  for (const syntax::Array& array : file_.arrays) {
    if (!widths_.contains(array.name.text)) {
      source_.fail(array.name.offset,
                   fmt::format("no address is in {}", io::quote(array.name.text)));
    }
  }
  const auto uses_counter = [&](const syntax::Statement& statement) {
    return std::ranges::any_of(statement.operands, [&](const syntax::Operand& operand) {
      const auto is_counter = [&](const syntax::Term& term) {
        return term.name.text == body_.counter;
      };
      return (operand.kind == syntax::Operand::Kind::name && operand.word.text == body_.counter) ||
             std::ranges::any_of(operand.terms, is_counter);
    });
  };
  if (unmoving_index_ && !file_.index && std::ranges::none_of(file_.statements, uses_counter)) {
    source_.fail(unmoving_index_->offset,
                 fmt::format("nothing changes the index '{0}'; add the line '.index {0}' if it "
                             "counts the iterations, or '.index i' if it is a constant",
                             io::excerpt(unmoving_index_->text)));
  }
}

void AddressReader::finish() {
  check_declarations();
  std::set<std::string_view> in_bytes;
  for (const syntax::Array& array : file_.arrays) {
    in_bytes.insert(array.name.text);
  }
  std::vector<std::string_view> inferred;
  for (const auto& [array, widths] : widths_) {
    if (widths.size() > 1 && in_bytes.insert(array).second) {
      inferred.emplace_back(array);
    }
  }
  if (!inferred.empty()) {
    source_.note(
        fmt::format("the accesses to {} differ in width, so the indices are taken to count bytes; "
                    "'.array {}' says so",
                    io::quote_list(inferred), io::excerpt(inferred.front())));
  }
  for (int op = 0; op < count(bytes_); ++op) {
    if (Address& address = body_.instructions[op].address; in_bytes.contains(address.array)) {
      address.span = std::max(bytes_[op], 1);
      address.is_linear = address.is_linear && bytes_[op] > 0;
    }
  }
}

}  // namespace loopfold::listing

// A register that is read holds what the nearest bundle above wrote, or else what the last writer
// wrote in the iteration before, or else the value it had before the loop.
#include "io/listing/registers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <limits>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/mnemonics.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {

bool is_zero_register(const std::string& name) { return is_one_of(name, "xzr wzr"); }

void Spellings::add(const io::Source& source, const syntax::Word& name) {
  const std::string& first = first_.try_emplace(io::lower_case(name.text), name.text).first->second;
  if (first != name.text) {
    source.fail(name.offset,
                fmt::format("{} and {} differ only in case; spell them alike, or rename one",
                            io::quote(name.text), io::quote(first)));
  }
}

RegisterTable::RegisterTable(const io::Source& source, const syntax::File& file,
                             const std::vector<Signature>& signatures, const Views& views,
                             Body& body)
    : source_(source), file_(file), views_(views), body_(body) {
  for (int op = 0; op < count(signatures); ++op) {
    const InstructionClass& form = *signatures[op].form;
    body.instructions.push_back({form.role, form.latency, file.statements[op].bundle});
    bundle_starts_.resize(file.statements[op].bundle + 1, op);
    add_writes(op, signatures[op]);
  }
  for (int op = 0; op < count(signatures); ++op) {
    std::ranges::sort(body.instructions[op].writes, {}, &Write::reg);
    for (Write& write : body.instructions[op].writes) {
      write.previous = value_before(op, write.reg);
    }
  }
}

void RegisterTable::add_writes(int op, const Signature& signature) {
  const syntax::Statement& statement = file_.statements[op];
  const InstructionClass& form = *signature.form;
  const bool is_conditional = statement.predicate.has_value();
  for (int at = 0; at < count(statement.operands); ++at) {
    for (const syntax::Word* name : registers_of(statement.operands[at])) {
      if (signature.accesses[at] == Access::read || is_zero_register(name->text)) {
        continue;
      }
      const View view = resolve(name->text).view.value_or(View{});
      add_write(op, *name,
                {.latency = form.latency,
                 .file = view.register_file.value_or(form.register_file),
                 .is_in_place =
                     is_conditional || view.is_partial || signature.accesses[at] == Access::updated,
                 .is_conditional = is_conditional,
                 .offset = form.offset,
                 .has_delay_out = form.delay_out > 0});
    }
  }
  if (signature.address && statement.operands[*signature.address].writes_back) {
    const syntax::Word& pointer = statement.operands[*signature.address].terms.front().name;
    const int reg = number_of(pointer);
    is_pointer_[reg] = true;
    add_write(op, pointer,
              {.latency = form.writeback_latency,
               .file = body_.registers[reg].file,
               .is_in_place = true,
               .is_conditional = is_conditional});
  }
  for (const std::string& name : form.writes.value_or(std::vector<std::string>{})) {
    const syntax::Word word{name, statement.opcode.offset};
    Register& implicit = body_.registers[number_of(word)];
    implicit.is_implicit = true;
    if (implicit.writers.empty() || implicit.writers.back() != op) {
      const bool is_partial = resolve(name).view.value_or(View{}).is_partial;
      add_write(op, word,
                {.latency = form.latency,
                 .is_conditional = is_conditional || is_partial,
                 .has_delay_out = form.delay_out > 0});
    }
  }
}

void RegisterTable::add_write(int op, const syntax::Word& name, Write write) {
  write.reg = number_of(name);
  // What it keeps of the old value must stay where it is meanwhile.
  write.offset = write.is_in_place ? 0 : write.offset;
  std::vector<int>& writers = body_.registers[write.reg].writers;
  if (!writers.empty() && writers.back() == op) {
    source_.fail(name.offset, fmt::format("{} is written twice", io::quote(name.text)));
  }
  for (auto other = writers.rbegin(); other != writers.rend() && *other >= bundle_starts_.back();
       ++other) {
    if (!exclude_each_other(*other, op)) {
      source_.fail(name.offset,
                   fmt::format("{} is written twice in one bundle", io::quote(name.text)));
    }
  }
  writers.push_back(op);
  body_.instructions[op].writes.push_back(write);
}

bool RegisterTable::exclude_each_other(int first, int second) const {
  const auto& one = file_.statements[first].predicate;
  const auto& other = file_.statements[second].predicate;
  return one && other && one->name.text == other->name.text && one->is_negated != other->is_negated;
}

bool RegisterTable::is_written(const std::string& name) const {
  const auto entry = numbers_.find(resolve(name).identity);
  return entry != numbers_.end() && !body_.registers[entry->second].writers.empty();
}

std::vector<bool> RegisterTable::declared_live_out() const {
  std::vector<bool> is_declared(body_.registers.size());
  for (const syntax::Word& name : file_.live_out.value_or(std::vector<syntax::Word>{})) {
    const auto entry = numbers_.find(resolve(name.text).identity);
    if (entry == numbers_.end()) {
      source_.fail(name.offset,
                   fmt::format("no instruction has the register {}", io::quote(name.text)));
    }
    is_declared[entry->second] = true;
  }
  return is_declared;
}

int RegisterTable::number_of(const syntax::Word& name) {
  const RegisterName found = resolve(name.text);
  const View view = found.view.value_or(View{});
  const auto [entry, is_new] = numbers_.try_emplace(found.identity, count(body_.registers));
  const int reg = entry->second;
  if (is_new) {
    if (!found.view) {
      spellings_.add(source_, name);
    }
    body_.registers.push_back({.file = view.register_file.value_or(0)});
    widest_views_.push_back(0);
    is_pointer_.push_back(false);
  }
  std::vector<std::string>& names = body_.registers[reg].names;
  if (std::string base = name.text.substr(0, found.base_size);
      std::ranges::count(names, base) == 0) {
    const int bytes = view.bytes == 0 ? std::numeric_limits<int>::max() : view.bytes;
    names.insert(bytes > widest_views_[reg] ? names.begin() : names.end(), std::move(base));
    widest_views_[reg] = std::max(widest_views_[reg], bytes);
  }
  return reg;
}

Term RegisterTable::value_before(int op, int reg) const {
  const std::vector<int>& writers = body_.registers[reg].writers;
  const auto next = std::ranges::lower_bound(writers, op);
  if (next != writers.begin()) {
    return {reg, 1, *std::prev(next), 0};
  }
  return {reg, 1, writers.empty() ? no_writer : writers.back(), 1};
}

Term RegisterTable::value_for(int op, int reg) const {
  const int start = bundle_starts_[body_.instructions[op].bundle];
  assert(start <= op);
  const Term nearest = value_before(op, reg);
  // When this instruction runs, one under the opposite predicate has left the register alone.
  const bool is_alternative = nearest.distance == 0 && nearest.writer >= start &&
                              exclude_each_other(nearest.writer, op) &&
                              resolve(file_.statements[op].predicate->name.text).identity !=
                                  resolve(body_.registers[reg].names.front()).identity;
  return is_alternative ? nearest : value_before(start, reg);
}

void RegisterTable::finish() {
  for (int reg = 0; reg < count(body_.registers); ++reg) {
    Register& entry = body_.registers[reg];
    bool is_fixed = true;
    for (const int op : entry.writers) {
      Instruction& instruction = body_.instructions[op];
      Write& write = instruction.writes[instruction.write_index(reg)];
      write.is_in_place = write.is_in_place || entry.is_implicit;
      write.offset = write.is_in_place ? 0 : write.offset;
      is_fixed = is_fixed && write.is_in_place;
    }
    entry.is_reserved =
        !entry.is_implicit && is_fixed && (entry.writers.empty() || is_pointer_[reg]);
  }
  for (Instruction& instruction : body_.instructions) {
    // An operation has one result, in one file. What it computes comes before a pointer it steps.
    std::optional<int> file;
    for (const bool wants_pointer : {false, true}) {
      for (Write& write : instruction.writes) {
        const Register& entry = body_.registers[write.reg];
        if (is_pointer_[write.reg] == wants_pointer && !entry.is_implicit && !entry.is_reserved) {
          file = file.value_or(write.file);
          write.is_result = write.file == file;
        }
      }
    }
  }
}

}  // namespace loopfold::listing

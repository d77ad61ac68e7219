// A register that is read holds what the nearest instruction above wrote, or else what the last
// writer wrote in the iteration before, or else the value it had before the loop.
#include "io/listing/operands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/formats/text.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {

OperandReader::OperandReader(const io::Source& source, const syntax::File& file, Body& body)
    : source_(source), file_(file), body_(body) {
  for (int op = 0; op < count(file.statements); ++op) {
    for (const syntax::Operand& target : file.statements[op].targets) {
      if (target.kind == syntax::Operand::Kind::name) {
        const int reg = register_of(target.word);
        if (std::exchange(body.last_writers[reg], op) == op) {
          source.fail(target.word.offset,
                      fmt::format("{} is written twice", io::quote(target.word.text)));
        }
      }
    }
  }
  const std::string counter = file.index ? file.index->text : "i";
  body.counter = is_written(counter) ? "" : counter;
}

void OperandReader::read(const syntax::Statement& statement, Instruction& instruction) {
  for (const syntax::Operand& target : statement.targets) {
    if (target.kind == syntax::Operand::Kind::address) {
      instruction.assigns_memory = true;
      instruction.operands.push_back(operand_of(target));
    } else {
      instruction.results.push_back(register_of(target.word));
    }
  }
  for (const syntax::Operand& written : statement.sources) {
    const bool is_label =
        instruction.role == Role::branch && &written == &statement.sources.back() &&
        written.kind == syntax::Operand::Kind::name && !is_written(written.word.text);
    instruction.operands.push_back(is_label ? Operand{.text = written.word.text}
                                            : operand_of(written));
  }
  for (const int reg : instruction.results) {
    writers_so_far_[reg] = op_;
  }
  ++op_;
}

void OperandReader::finish() const {
  if (unmoving_index_ && !counter_is_used_ && !file_.index) {
    source_.fail(unmoving_index_->offset,
                 fmt::format("nothing changes the index '{0}'; add the line '.index {0}' if it "
                             "counts the iterations, or '.index i' if it is a constant",
                             io::excerpt(unmoving_index_->text)));
  }
}

int OperandReader::register_of(const syntax::Word& name) {
  const auto [entry, is_new] = registers_.try_emplace(name.text, count(body_.registers));
  if (is_new) {
    require_one_spelling(name, register_spellings_);
    body_.registers.push_back(name.text);
    body_.last_writers.push_back(no_writer);
    writers_so_far_.push_back(no_writer);
  }
  return entry->second;
}

Term OperandReader::term_of(const syntax::Word& name, std::int64_t factor) {
  if (name.text == body_.counter) {
    require_one_spelling(name, register_spellings_);
    counter_is_used_ = true;
    return {.reg = loop_counter, .factor = factor};
  }
  const int reg = register_of(name);
  if (writers_so_far_[reg] != no_writer) {
    return {reg, factor, writers_so_far_[reg], 0};
  }
  return {reg, factor, body_.last_writers[reg], 1};
}

Operand OperandReader::operand_of(const syntax::Operand& written) {
  if (written.kind == syntax::Operand::Kind::name) {
    return {.terms = {term_of(written.word, 1)}};
  }
  Operand operand{.is_address = written.kind == syntax::Operand::Kind::address,
                  .text = written.word.text,
                  .constant = written.constant.value_or(0)};
  for (const syntax::Term& term : written.terms) {
    operand.terms.push_back(term_of(term.name, term.factor));
  }
  if (!operand.is_address || operand.text.empty()) {
    return operand;
  }
  if (is_written(operand.text)) {
    source_.fail(
        written.word.offset,
        fmt::format("the loop writes '{0}', so it names no array; address through it as '[{0}+8]'",
                    io::excerpt(operand.text)));
  }
  require_one_spelling(written.word, array_spellings_);
  const auto moves = [](const Term& term) {
    return term.reg == loop_counter || term.writer != no_writer;
  };
  if (!unmoving_index_ && !operand.terms.empty() && std::ranges::none_of(operand.terms, moves)) {
    unmoving_index_ = written.terms.front().name;
  }
  return operand;
}

bool OperandReader::is_written(const std::string& name) const {
  const auto entry = registers_.find(name);
  return entry != registers_.end() && body_.last_writers[entry->second] != no_writer;
}

void OperandReader::require_one_spelling(const syntax::Word& name,
                                         std::map<std::string, std::string>& spellings) const {
  const std::string& first =
      spellings.try_emplace(io::lower_case(name.text), name.text).first->second;
  if (first != name.text) {
    source_.fail(name.offset,
                 fmt::format("{} and {} differ only in case; spell them alike, or rename one",
                             io::quote(name.text), io::quote(first)));
  }
}

}  // namespace loopfold::listing

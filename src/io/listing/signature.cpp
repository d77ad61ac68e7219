// An assignment tells the results. Without one they are the first operands, as many as the class or
// the mnemonic says; for a load, all that stand before its address.
#include "io/listing/signature.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/formats/text.hpp"
#include "io/listing/grammar.hpp"
#include "io/listing/mnemonics.hpp"
#include "io/listing/register_views.hpp"
#include "solver/core/arithmetic.hpp"

namespace loopfold::listing {
namespace {

using OperandKind = syntax::Operand::Kind;

/// SVE's `p0/m` or `p0/z`.
bool governs(const syntax::Operand& operand, std::string_view how) {
  return operand.kind == OperandKind::name && !operand.is_plain &&
         io::lower_case(operand.typed.text).ends_with("/" + std::string(how));
}

class SignatureFinder {
 public:
  SignatureFinder(const io::Source& source, const Views& views, Signature known,
                  syntax::Statement& statement)
      : source_(source),
        views_(views),
        signature_(std::move(known)),
        form_(*signature_.form),
        statement_(statement),
        operands_(statement.operands) {}

  Signature find(bool has_destination_last) {
    find_lanes_and_address();
    signature_.accesses.assign(operands_.size(), Access::read);
    if (!has_destination_last || !statement_.assignment.empty()) {
      find_post_index();
    }
    if (!statement_.assignment.empty()) {
      mark_results(0, statement_.targets);
    } else if (form_.role == Role::load || form_.role == Role::compute) {
      find_results(has_destination_last);
    }
    check_role();
    if (signature_.address) {
      signature_.bytes =
          form_.bytes.value_or(usual_bytes(signature_.opcode).value_or(data_bytes()));
    }
    return std::move(signature_);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    source_.fail(statement_.opcode.offset,
                 fmt::format("{} {}", io::quote(signature_.opcode), cause));
  }

  bool is_lane(const syntax::Operand& operand) const {
    const bool may_be_array =
        form_.role != Role::compute && operand.word.text.find('.') == std::string::npos;
    return operand.terms.empty() && !may_be_array &&
           resolve_register(views_, operand.word.text).view;
  }

  void find_lanes_and_address() {
    for (int at = 0; at < count(operands_); ++at) {
      syntax::Operand& operand = operands_[at];
      if (operand.kind != OperandKind::address) {
        continue;
      }
      if (is_lane(operand)) {
        operand = {
            .word = operand.word, .typed = operand.typed, .is_plain = false, .is_lane = true};
      } else if (form_.role == Role::compute || form_.role == Role::branch) {
        fail("is not a load or store, so it takes no address");
      } else if (std::exchange(signature_.address, at)) {
        fail("takes one address");
      }
    }
  }

  /// In `stw [p], v` what follows the address is the value, and in `str v, [p], #4` the step.
  void find_post_index() {
    if (!signature_.address || !operands_[*signature_.address].may_have_post_index) {
      return;
    }
    const int at = *signature_.address;
    const bool is_target = at < statement_.targets;
    const int end = is_target ? statement_.targets : count(operands_);
    if (is_target && at + 1 == end && count(operands_) > end + 1 &&
        operands_.back().kind == OperandKind::number) {
      fail("has a number after its value; a step follows the address, as in 'stw v, [p], #4'");
    }
    if (at + 1 == end || (form_.role == Role::store && !is_target && at == 0)) {
      return;
    }
    syntax::Operand& address = operands_[at];
    address.writes_back = true;
    address.step = operands_[at + 1].kind == OperandKind::number && at + 2 == end
                       ? operands_[at + 1].constant
                       : std::nullopt;
    for (int part = at; part < end; ++part) {
      operands_[part].is_plain = false;
    }
    post_index_ = {at + 1, end};
  }

  /// Without a shift, which belongs to the operand before it.
  int operand_count() const {
    return static_cast<int>(std::ranges::count_if(operands_, [](const syntax::Operand& operand) {
      return operand.kind != OperandKind::shift && !syntax::is_extension(operand.word.text);
    }));
  }

  void find_results(bool has_destination_last) {
    const int size = count(operands_);
    const int usual = usual_results(signature_.opcode, operand_count());
    if (only_sets_flags(signature_.opcode, operand_count()) && !form_.results && !form_.writes) {
      fail(R"(writes flags, which its class must name, as in "writes": ["flags"])");
    }
    if (needs_flags(signature_.opcode) && !form_.reads) {
      fail(R"(reads flags, which its class must name, as in "reads": ["flags"])");
    }
    int results = form_.results.value_or(usual);
    const auto list = std::ranges::find(operands_, OperandKind::list, &syntax::Operand::kind);
    if (form_.role == Role::load && results > 0 && list != operands_.end()) {
      const int at = static_cast<int>(list - operands_.begin());
      mark_results(at, at + 1);
      return;
    }
    if (signature_.address && !form_.results && usual > 0) {
      results = has_destination_last ? size - 1 - *signature_.address : *signature_.address;
      if (results == 0 && size > 1) {
        fail(
            R"(has its result on the other side of its address; the machine's "destination" is "first" or "last")");
      }
    }
    if (results > size && size > 0) {
      fail(fmt::format("needs {} results", results));
    }
    results = std::min(results, size);
    mark_results(has_destination_last ? size - results : 0, has_destination_last ? size : results);
  }

  bool accumulates() const {
    const auto merges = [](const syntax::Operand& operand) { return governs(operand, "m"); };
    const bool is_usual =
        statement_.assignment.empty() && usually_accumulates(signature_.opcode, operand_count());
    return statement_.assignment.size() == 2 || std::ranges::any_of(operands_, merges) ||
           form_.accumulates.value_or(is_usual);
  }

  void mark_results(int first, int end) {
    const Access access = accumulates() ? Access::updated : Access::written;
    for (int at = first; at < end; ++at) {
      const syntax::Operand& operand = operands_[at];
      if (at == signature_.address || governs(operand, "z") || governs(operand, "m") ||
          (at >= post_index_.first && at < post_index_.second)) {
        continue;
      }
      if (operand.kind == OperandKind::number) {
        fail("cannot write to a number");
      }
      if (operand.kind == OperandKind::shift || (!operand.is_plain && !operand.is_lane)) {
        fail("cannot write to a shifted register");
      }
      signature_.accesses[at] = operand.is_lane ? Access::updated : access;
    }
  }

  void check_role() const {
    const bool has_results =
        std::ranges::count(signature_.accesses, Access::read) < count(operands_);
    const bool assigns_memory = signature_.address && *signature_.address < statement_.targets;
    if (form_.role == Role::store &&
        (has_results || operands_.empty() || statement_.assignment.size() == 2)) {
      fail("is a store, written as in 'stw y[i] = g1'");
    }
    if (form_.role == Role::branch && has_results) {
      fail("is a branch and has no result");
    }
    const bool needs_result = form_.results.value_or(usual_results(signature_.opcode, 1)) > 0;
    if (form_.role == Role::load && (assigns_memory || (needs_result && !has_results))) {
      fail("is a load, written as in 'ldw g1 = x[i]'");
    }
  }

  /// The sum over the registers that are loaded or stored. 0 unless all have a known size.
  int data_bytes() const {
    constexpr int most = 1024;
    int bytes = 0;
    for (int at = 0; at < count(operands_); ++at) {
      const bool is_step = at >= post_index_.first && at < post_index_.second;
      const bool is_data = form_.role == Role::load ? signature_.accesses[at] != Access::read
                                                    : at != signature_.address && !is_step;
      if (!is_data) {
        continue;
      }
      const auto names = registers_of(operands_[at]);
      for (const syntax::Word* name : names) {
        const auto view = resolve_register(views_, name->text).view;
        if (!view || view->bytes == 0 || bytes > most) {
          return 0;
        }
        bytes += view->bytes;
      }
      if (names.empty()) {
        return 0;
      }
    }
    return bytes;
  }

  const io::Source& source_;
  const Views& views_;
  Signature signature_;
  const InstructionClass& form_;
  syntax::Statement& statement_;
  std::vector<syntax::Operand>& operands_;
  std::pair<int, int> post_index_ = {0, 0};  // Its first operand, and the one after its last.
};

}  // namespace

Signature signature_of(const io::Source& source, const Machine& machine, const Views& views,
                       Signature known, syntax::Statement& statement) {
  return SignatureFinder(source, views, std::move(known), statement)
      .find(machine.has_destination_last);
}

std::vector<const syntax::Word*> registers_of(const syntax::Operand& operand) {
  if (operand.kind == OperandKind::name) {
    return {&operand.word};
  }
  std::vector<const syntax::Word*> names;
  if (operand.kind == OperandKind::list) {
    for (const syntax::Term& term : operand.terms) {
      names.push_back(&term.name);
    }
  }
  return names;
}

}  // namespace loopfold::listing

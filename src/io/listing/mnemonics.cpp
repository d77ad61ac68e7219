#include "io/listing/mnemonics.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "io/formats/text.hpp"

namespace loopfold::listing {
namespace {

std::string_view mnemonic_of(std::string_view opcode) { return opcode.substr(0, opcode.find('.')); }

/// Arm's 32-bit `umull lo, hi, a, b`.
bool is_long_multiply(std::string_view opcode, int operands) {
  return operands == 4 && is_one_of(opcode, "umull smull umlal smlal umaal");
}

}  // namespace

bool is_one_of(std::string_view word, std::string_view list) {
  if (word.empty() || word.size() > list.size()) {
    return false;
  }
  const std::string wanted = io::lower_case(word);
  for (std::size_t at = 0; at < list.size();) {
    const std::size_t end = std::min(list.find(' ', at), list.size());
    if (list.substr(at, end - at) == wanted) {
      return true;
    }
    at = end + 1;
  }
  return false;
}

bool only_sets_flags(std::string_view opcode, int operands) {
  return is_one_of(mnemonic_of(opcode), "ccmp ccmn fccmp") ||
         (operands == 2 &&
          is_one_of(mnemonic_of(opcode), "cmp cmn tst teq test fcmp fcmpe vcmp vcmpe"));
}

bool needs_flags(std::string_view opcode) {
  return is_one_of(mnemonic_of(opcode),
                   "csel csinc csinv csneg cset csetm cinc cinv cneg fcsel ccmp ccmn fccmp "
                   "adc adcs sbc sbcs");
}

bool is_condition(std::string_view word) {
  return is_one_of(word, "eq ne cs hs cc lo mi pl vs vc hi ls ge lt gt le al");
}

int usual_results(std::string_view opcode, int operands) {
  if (only_sets_flags(opcode, operands) || is_one_of(opcode, "nop prfm pld")) {
    return 0;
  }
  return is_long_multiply(opcode, operands) ? 2 : 1;
}

bool usually_accumulates(std::string_view opcode, int operands) {
  constexpr auto families = std::to_array<std::string_view>(
      {"fmla",  "fmls",  "fcmla",  "smlal", "smlsl", "umlal",  "umlsl",
       "umaal", "sqdml", "sqrdml", "vmla",  "vmls",  "vfma",   "vfms",
       "vcmla", "vqdml", "vqrdml", "vmacc", "sha1",  "sha256", "sha512"});
  const std::string mnemonic = io::lower_case(mnemonic_of(opcode));
  return std::ranges::any_of(families, [&](auto family) { return mnemonic.starts_with(family); }) ||
         is_one_of(
             mnemonic,
             "vld20 vld21 vld40 vld41 vld42 vld43 sdot udot movk movt bfi bfc bfxil bsl bit bif "
             "ins sli sri ssra usra srsra ursra "
             "saba uaba sabal uabal sadalp uadalp tbx aese aesd xtn2 sqxtn2 uqxtn2 shrn2 rshrn2") ||
         (operands == 3 && is_one_of(mnemonic, "mla mls mac")) ||
         (operands == 2 &&
          is_one_of(
              mnemonic,
              "add adds addi sub subs subi adc adcs sbc sbcs mul muls imul and ands or orr orrs "
              "xor eor eors bic bics shl shr sar lsl lsls lsr lsrs asr asrs ror"));
}

std::optional<int> usual_bytes(std::string_view opcode) {
  constexpr auto widths = std::to_array<std::pair<int, std::string_view>>(
      {{1, "ldb ldbu stb lb lbu sb ldrb ldrsb strb ldurb sturb"},
       {2, "ldh ldhu sth lh lhu sh ldrh ldrsh strh ldurh sturh"},
       {4, "ldw stw lw lwu sw flw fsw ldrsw"},
       {8, "lddw stdw ldrd strd"}});
  for (const auto& [bytes, mnemonics] : widths) {
    if (is_one_of(mnemonic_of(opcode), mnemonics)) {
      return bytes;
    }
  }
  return std::nullopt;
}

}  // namespace loopfold::listing

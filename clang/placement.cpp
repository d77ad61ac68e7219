#include "placement.hpp"

#include "flags.hpp"
#include "pinning.hpp"
#include "pipeliner.hpp"

namespace loopfold::plugin {
namespace {

// What the user has said through the target's own flag for its pipeliner, if anything.
std::optional<bool> users_choice(const Triple& triple) {
  const char* name = triple.isAArch64() ? "aarch64-enable-pipeliner"
                     : triple.isPPC()   ? "ppc-enable-pipeliner"
                     : triple.isRISCV() ? "riscv-enable-pipeliner"
                                        : nullptr;
  if (name == nullptr || flags::of_llvm<bool>(name).getNumOccurrences() == 0) {
    return std::nullopt;
  }
  return flags::of_llvm<bool>(name).getValue();
}

// Whether stock clang has its pipeliner among the passes. On PowerPC it is there, but idle.
bool has_llvms_pass(const TargetMachine& target) {
  const Triple& triple = target.getTargetTriple();
  return triple.getArch() == Triple::hexagon || triple.isPPC() ||
         (triple.isThumb() && target.getOptLevel() == CodeGenOptLevel::Aggressive) ||
         users_choice(triple).value_or(false);
}

void insert_after(StringRef name, TargetPassConfig& config) {
  const PassInfo* earlier = Pass::lookupPassInfo(name);
  LOOPFOLD_ASSERT(earlier != nullptr);
  config.insertPass(earlier->getTypeInfo(), pipeliner_pass(Stock::has_no_pipeliner));
}

}  // namespace

void add_passes(const TargetMachine& target, TargetPassConfig& config) {
  const Triple& triple = target.getTargetTriple();
  if (target.getOptLevel() < CodeGenOptLevel::Default || !users_choice(triple).value_or(true)) {
    return;
  }
  if (has_llvms_pass(target)) {
    config.substitutePass(&MachinePipelinerID, pipeliner_pass(Stock::has_pipeliner));
  } else if (triple.isThumb()) {
    insert_after("arm-mve-vpt-opts", config);
  } else if (triple.isRISCV()) {
    insert_after("riscv-insert-write-vxrm", config);
  } else if (triple.isAArch64()) {
    // Each pass that could come before it is optional, so it takes the place of the next.
    config.substitutePass(&DetectDeadLanesID, pipeliner_pass(Stock::has_no_pipeliner));
    config.insertPass(&MachinePipelinerID, &DetectDeadLanesID);
  } else {
    return;
  }
  add_pinning_passes(config);
}

}  // namespace loopfold::plugin

// What happens when clang loads the plug-in.
#include <dlfcn.h>
#include <llvm-c/Core.h>

#include "flags.hpp"
#include "pipeliner.hpp"

namespace loopfold::plugin {
namespace {

// Another clang would load LLVM 22 beside its own, and never call us.
void require_own_llvm() {
  if (dlsym(RTLD_DEFAULT, "LLVMContextCreate") != reinterpret_cast<void*>(&LLVMContextCreate)) {
    errs() << "error: loopfold's plug-in is built for clang " << LLVM_VERSION_MAJOR << "."
           << LLVM_VERSION_MINOR << ", and this is another compiler\n";
    std::_Exit(1);
  }
}

// The flag that a target's pipeliner needs, "" if it needs none, or null if there is no pipeliner.
const char* pipeliner_flag(const Triple& triple) {
  if (triple.isAArch64()) {
    return "aarch64-enable-pipeliner";
  }
  if (triple.isPPC()) {
    return "ppc-enable-pipeliner";
  }
  if (triple.isRISCV()) {
    return "riscv-enable-pipeliner";
  }
  return triple.getArch() == Triple::hexagon || triple.isThumb() ? "" : nullptr;
}

void configure(TargetMachine& target, legacy::PassManagerBase& /*passes*/,
               TargetPassConfig* config) {
  const char* name = pipeliner_flag(target.getTargetTriple());
  if (name == nullptr || target.getOptLevel() < CodeGenOptLevel::Default) {
    return;
  }
  if (*name != '\0' && flags::of_llvm<bool>(name).getNumOccurrences() == 0) {
    flags::of_llvm<bool>(name) = true;
  }
  replace_pipeliner(target, *config);
}

const RegisterTargetPassConfigCallback registration = [] {
  require_own_llvm();
  return RegisterTargetPassConfigCallback(configure);
}();

}  // namespace
}  // namespace loopfold::plugin

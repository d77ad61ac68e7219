// What happens when clang loads the plug-in.
#include <dlfcn.h>
#include <llvm-c/Core.h>

#include "placement.hpp"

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

void configure(TargetMachine& target, legacy::PassManagerBase& /*passes*/,
               TargetPassConfig* config) {
  add_passes(target, *config);
}

const RegisterTargetPassConfigCallback registration = [] {
  require_own_llvm();
  return RegisterTargetPassConfigCallback(configure);
}();

}  // namespace
}  // namespace loopfold::plugin

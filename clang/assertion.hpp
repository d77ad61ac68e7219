// The plug-in's assertions. NDEBUG must be as it was for LLVM, so `assert` will not do. These are
// on in every build: they cost nothing measurable, and a compiler had better stop than go on
// wrongly.
#pragma once

#include <llvm/Support/ErrorHandling.h>

#define LOOPFOLD_ASSERT(condition)                                                       \
  ((condition) ? void()                                                                  \
               : ::llvm::reportFatalInternalError("loopfold: the assertion '" #condition \
                                                  "' failed in " __FILE_NAME__))

// LAPACK lets a program replace its handler for invalid arguments. The stock one is all that
// would need the Fortran runtime.
#include <cstdio>
#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): the Fortran name.
extern "C" void xerbla_(const char* routine, const int* argument, std::size_t routine_size) {
  std::fprintf(stderr, "loopfold: internal error: argument %d of LAPACK's %.*s is invalid\n",
               *argument, static_cast<int>(routine_size), routine);
  std::abort();
}

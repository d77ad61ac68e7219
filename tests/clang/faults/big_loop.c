/* Thousands of instructions in one loop, on which LLVM's pipeliner takes twenty times as long as
 * the rest of the compiler. */
#define ONE(k) x = x * 3 + in[i * stride + (k)];
#define FOUR(k)                     \
  ONE(k) out[i * stride + (k)] = x; \
  ONE((k) + 1) ONE((k) + 2) ONE((k) + 3)
#define TWENTY(k) FOUR(k) FOUR((k) + 4) FOUR((k) + 8) FOUR((k) + 12) FOUR((k) + 16)
#define HUNDRED(k) TWENTY(k) TWENTY((k) + 20) TWENTY((k) + 40) TWENTY((k) + 60) TWENTY((k) + 80)

void big_loop(unsigned* out, const unsigned* in, long n, long stride) {
  for (long i = 0; i < n; i++) {
    unsigned x = 0;
    HUNDRED(0);
#ifndef SMALLER
    HUNDRED(100) HUNDRED(200) HUNDRED(300) HUNDRED(400) HUNDRED(500) HUNDRED(600) HUNDRED(700);
#endif
  }
}

/* For Hexagon. The only way into the loop is an `asm goto`, which no expander can redirect. */

static inline unsigned slow(unsigned x) { return ((x * x) >> 3) * 77U ^ (x >> 5); }

int jumps_into_a_loop(unsigned* restrict out, unsigned* restrict in, int n) {
  unsigned x;
  in[n] = 0;
#ifdef __hexagon__
  __asm__ goto("p0 = cmp.eq(%0,#0); if (!p0) jump %l1" ::"r"(n) : "p0" : top);
#endif
  return 7;
top:
  x = *in++;
  *out++ = slow(slow(x));
  if (x) {
    goto top;
  }
  return 1;
}

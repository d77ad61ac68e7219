/* Filters that keep their delay lines between calls. LLVM's expander gets each of them wrong, or
 * writes code that crashes a later pass, on some target. */

void seven_taps(int* restrict out, const int* restrict in, int* restrict z, const int* restrict h,
                int n) {
  const int h0 = h[0], h1 = h[1], h2 = h[2], h3 = h[3], h4 = h[4], h5 = h[5], h6 = h[6];
  int z0 = z[0], z1 = z[1], z2 = z[2], z3 = z[3], z4 = z[4], z5 = z[5];
  for (int i = 0; i < n; i++) {
    const int x = in[i];
    out[i] = h0 * x + h1 * z0 + h2 * z1 + h3 * z2 + h4 * z3 + h5 * z4 + h6 * z5;
    z5 = z4, z4 = z3, z3 = z2, z2 = z1, z1 = z0, z0 = x;
  }
  z[0] = z0, z[1] = z1, z[2] = z2, z[3] = z3, z[4] = z4, z[5] = z5;
}

void four_taps(unsigned* restrict out, const unsigned* restrict in, unsigned* restrict z,
               const unsigned* restrict h, int n) {
  unsigned z0 = z[0], z1 = z[1], z2 = z[2];
  for (int i = 0; i < n; i++) {
    const unsigned x = in[i];
    out[i] = h[0] * x + h[1] * z0 + h[2] * z1 + h[3] * z2;
    z2 = z1, z1 = z0, z0 = x;
  }
  z[0] = z0, z[1] = z1, z[2] = z2;
}

void skips_a_tap(unsigned* restrict out, const unsigned* restrict in, unsigned* restrict state,
                 unsigned k, int n) {
  unsigned z0 = state[0], z1 = state[1];
  for (int i = 0; i < n; i++) {
    const unsigned x = in[i];
    out[i] = 3 * x + k * z1;
    z1 = z0, z0 = x;
  }
  state[0] = z0, state[1] = z1;
}

void only_keeps_a_tap(unsigned* restrict out, const unsigned* restrict in, unsigned* restrict s,
                      int n) {
  const unsigned k = s[8];
  unsigned z0 = s[0], z1 = s[1];
  for (int i = 0; i < n; i++) {
    const unsigned x = in[i], y = 5 * x + k * z0;
    out[i] = y * y;
    z1 = z0, z0 = x;
  }
  s[0] = z0, s[1] = z1;
}

void five_real_taps(float* restrict out, const float* restrict in, float* restrict z,
                    const float* restrict h, int n) {
  float z0 = z[0], z1 = z[1], z2 = z[2], z3 = z[3];
  for (int i = 0; i < n; i++) {
    const float x = in[i];
    out[i] = h[0] * x + h[1] * z0 + h[2] * z1 + h[3] * z2 + h[4] * z3;
    z3 = z2, z2 = z1, z1 = z0, z0 = x;
  }
  z[0] = z0, z[1] = z1, z[2] = z2, z[3] = z3;
}

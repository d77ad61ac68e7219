/* On Hexagon, LLVM schedules a read of this delay line so late that its own expander crashes. */
typedef unsigned __attribute__((vector_size(16), aligned(4), may_alias)) Words;

void long_lived_tap(unsigned* restrict out, const unsigned* restrict in, Words* restrict z, int n) {
  const unsigned short k = n * 31153;
  Words z0 = z[0], z1 = z[1], z2 = z[2], z3 = z[3];
  for (int i = 0; i < n; i += 2) {
    const Words x = *(const Words*)(in + i);
    *(Words*)(out + i) = x * k + z2 * k + z1;
    const Words fed = z3 * 77 + x;
    z3 = z2, z2 = z1, z1 = z0, z0 = fed;
  }
  z[0] = z0, z[1] = z1, z[2] = z2, z[3] = z3;
}

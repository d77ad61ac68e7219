/* For HVX. LLVM's expander moves the vector load up by one iteration and gives it an offset of 8
 * bytes, where the instruction counts whole vectors. */
typedef unsigned __attribute__((vector_size(128), aligned(4), may_alias)) Words;

void vector_offset(unsigned* restrict sums, const unsigned* in, unsigned* out, int n) {
  Words last = {0}, before = {1};
  unsigned z0 = in[-40], z1 = in[-41];
  for (int i = 0; i < n; i += 2) {
    const Words x = *(const Words*)(in + i);
    *(Words*)(out + i) = x;
    before = last, last = x;
    const unsigned word = in[i], fed = z1 + word;
    sums[i] = word + z0 * 77 + z1 * 3;
    z1 = z0, z0 = fed;
  }
  *(Words*)(out + 640) = before;
  out[768] = z1;
}

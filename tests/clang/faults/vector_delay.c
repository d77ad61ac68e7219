/* A delay line needs copies, and RISC-V looks at the code around a copy of a vector. */
typedef int Vector __attribute__((vector_size(16)));

void delays_vectors(Vector* restrict out, const Vector* in, int n) {
  Vector last = {0}, before = {0};
  for (int i = 0; i < n; i++) {
    out[i] = in[i] + before;
    before = last;
    last = in[i];
  }
}

/* Image kernels on vectors of 128 bytes, the width of Hexagon's HVX. `n` counts vectors. */
#include <stdint.h>

typedef uint16_t pixels __attribute__((vector_size(128)));

void blend(const pixels* restrict a, const pixels* restrict b, const pixels* restrict alpha,
           pixels* restrict out, int n) {
  for (int i = 0; i < n; ++i) {
    out[i] = (a[i] * alpha[i] + b[i] * (256 - alpha[i])) >> 8;
  }
}

/* A vertical blur of a column of vectors. */
void blur(const pixels* restrict in, pixels* restrict out, int n) {
  pixels above = {0};
  pixels middle = {0};
  for (int i = 0; i < n; ++i) {
    const pixels below = in[i];
    out[i] = (above + middle * 6 + below) >> 3;
    above = middle;
    middle = below;
  }
}

void contrast(pixels* image, int n) {
  for (int i = 0; i < n; ++i) {
    const pixels level = image[i] >> 11;
    image[i] = level * level * (96 - level - level) + (image[i] & 63);
  }
}

/* The rows may overlap. */
void accumulate(const pixels* row, pixels* sums, int n) {
  for (int i = 0; i < n; ++i) {
    sums[i] = sums[i] - (sums[i] >> 3) + row[i] * row[i];
  }
}

typedef uint32_t wide_pixels __attribute__((vector_size(256)));

/* Each of these vectors takes a pair of registers, and `n` counts their halves. */
void sharpen(const wide_pixels* restrict in, wide_pixels* restrict out, int n) {
  wide_pixels above = {0};
  wide_pixels middle = {0};
  for (int i = 0; i < n / 2; ++i) {
    const wide_pixels below = in[i];
    out[i] = middle + middle + middle - above - below;
    above = middle;
    middle = below;
  }
}

/* Signal-processing kernels for the clang plug-in. They need no C library. */
#include <stdint.h>

/* Each sample passes through a delay line, so three values are carried between iterations. */
void fir4(const int16_t* restrict in, int16_t* restrict out, int n) {
  int32_t x1 = 0;
  int32_t x2 = 0;
  int32_t x3 = 0;
  for (int i = 0; i < n; ++i) {
    const int32_t x0 = in[i];
    out[i] = (int16_t)((3 * x0 + 29 * x1 + 27 * x2 + 5 * x3) >> 6);
    x3 = x2;
    x2 = x1;
    x1 = x0;
  }
}

/* The feedback is a recurrence, which no schedule can shorten. */
float smooth(const float* restrict in, float* restrict out, int n) {
  float level = 0;
  for (int i = 0; i < n; ++i) {
    level = (0.75F * level) + (0.25F * in[i]);
    out[i] = level;
  }
  return level;
}

void magnitude_squared(const float* restrict pairs, float* restrict out, int n) {
  for (int i = 0; i < n; ++i) {
    const float re = pairs[2 * i];
    const float im = pairs[(2 * i) + 1];
    out[i] = (re * re) + (im * im);
  }
}

void cubic(const float* restrict in, float* restrict out, int n) {
  for (int i = 0; i < n; ++i) {
    const float x = in[i];
    out[i] = (((((0.125F * x) + 0.5F) * x) + 1.5F) * x) + 2;
  }
}

int64_t dot(const int16_t* a, const int16_t* b, int n) {
  int64_t sum = 0;
  for (int i = 0; i < n; ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

/* Without `restrict` a store may change the next load, and the schedule has to allow for it. */
void gain(const int16_t* in, int16_t* out, int16_t factor, int n) {
  for (int i = 0; i < n; ++i) {
    const int32_t scaled = (in[i] * factor) >> 4;
    const int32_t capped = scaled > INT16_MAX ? INT16_MAX : scaled;
    out[i] = (int16_t)(capped < INT16_MIN ? INT16_MIN : capped);
  }
}

/* Loops that a careless pipeliner gets wrong. Pointers without `restrict` are made to overlap. */
#include <stdint.h>

typedef uint16_t __attribute__((may_alias)) any16;
typedef uint32_t __attribute__((may_alias)) any32;

static inline uint32_t slow(uint32_t x) { return ((x * x) >> 3) * 77U ^ (x >> 5); }

void overlapping(uint32_t* to, const uint32_t* from, int n) {
  for (int i = 0; i < n; ++i) {
    to[i] = slow(from[i]);
  }
}

void three_apart(uint32_t* a, int n) {
  for (int i = 0; i < n; ++i) {
    a[i + 3] = slow(a[i]);
  }
}

void two_apart_downwards(uint32_t* a, int n) {
  for (int i = n - 1; i >= 0; --i) {
    a[i] = slow(a[i + 2]);
  }
}

/* Several accesses step along one pointer, which a store increments. */
void in_place(uint32_t* a, int n) {
  for (int i = 0; i < n; ++i, a += 3) {
    a[0] = slow(slow(a[1]) + a[2]);
  }
}

/* The store is ready long before the load of the iteration before it is needed. */
uint32_t overwrites_what_was_read(uint32_t* a, const uint32_t* restrict b, int n) {
  uint32_t sum = 0;
  for (int i = 0; i < n; ++i) {
    a[i] = i;
    sum += slow(b[i]) * a[i + 1];
  }
  return sum;
}

void late_store_then_early_store(uint32_t* a, const uint32_t* restrict b, int n) {
  for (int i = 0; i < n; ++i) {
    a[i] = i;
    a[i + 1] = slow(b[i]);
  }
}

/* The next word holds the byte that this iteration writes. */
void byte_into_word(uint8_t* bytes, int n) {
  for (int i = 0; i < n; ++i) {
    bytes[(4 * i) + 7] = (uint8_t)slow(*(any32*)(bytes + (4 * i)));
  }
}

void word_over_halves(uint8_t* bytes, int n) {
  for (int i = 0; i < n; ++i) {
    *(any32*)(bytes + (4 * i) + 8) = slow(*(any16*)(bytes + (4 * i) + 2));
  }
}

/* The two accesses move at different speeds. */
void widen_in_place(uint8_t* bytes, int n) {
  for (int i = 0; i < n; ++i) {
    *(any16*)(bytes + (2 * i)) = (uint16_t)slow(bytes[i + 3]);
  }
}

void histogram(uint32_t* restrict counts, const uint8_t* restrict bytes, int n) {
  for (int i = 0; i < n; ++i) {
    counts[bytes[i] & 3] += slow(bytes[i]);
  }
}

void through_one_cell(any32* cell, any32* a, int n) {
  for (int i = 0; i < n; ++i) {
    a[i] = slow(a[i] + *cell);
    *cell = i;
  }
}

static inline void one_step(uint32_t* restrict to, const uint32_t* restrict from) {
  *to = slow(*from);
}

/* `restrict` holds within each iteration, and not from one to the next. */
void restrict_for_one_iteration(uint32_t* a, int n) {
  const int step = 1 + (n & 1);
  for (int i = 0; i < n; ++i) {
    one_step(&a[i + step], &a[i]);
  }
}

/* The pointers differ in every iteration, and swap. */
void ping_pong(uint32_t* restrict a, uint32_t* restrict b, int n) {
  uint32_t* from = a;
  uint32_t* to = b;
  for (int i = 0; i < n; ++i) {
    to[i + 1] = slow(from[i]);
    uint32_t* const was = from;
    from = to;
    to = was;
  }
}

void in_order(volatile uint32_t* port, const uint32_t* restrict a, int n) {
  for (int i = 0; i < n; ++i) {
    port[0] = slow(a[i]);
    port[1] = port[0] + i;
  }
}

/* Every age of the value is needed afterwards. */
uint32_t delay_line(const uint32_t* a, int n) {
  uint32_t x = 1;
  uint32_t y = 2;
  uint32_t z = 3;
  uint32_t sum = 0;
  for (int i = 0; i < n; ++i) {
    sum += z * y;
    z = y;
    y = x;
    x = slow(a[i]);
  }
  return sum + x + (3 * y) + (5 * z);
}

uint32_t rotation(const uint32_t* restrict a, uint32_t* restrict out, int n) {
  uint32_t x = 3;
  uint32_t y = 5;
  uint32_t z = 7;
  for (int i = 0; i < n; ++i) {
    out[i] = slow(a[i]) * x;
    const uint32_t was = x;
    x = y;
    y = z;
    z = was;
  }
  return x - y;
}

/* Two variables carry one value, from different beginnings, and a third an invariant. */
void two_beginnings(const uint32_t* restrict a, uint32_t* restrict out, int n) {
  uint32_t x = 11;
  uint32_t y = 13;
  uint32_t z = 17;
  for (int i = 0; i < n; ++i) {
    out[i] = (x * z) ^ (y >> 1);
    x = y = slow(a[i]);
    z = n;
  }
}

/* Several comparisons and a carry compete for the flags. */
uint64_t flags(const uint32_t* restrict a, uint32_t* restrict out, int n) {
  uint64_t sum = 0xffffff00U;
  for (int i = 0; i < n; ++i) {
    const uint32_t x = slow(a[i]);
    out[i] = (x > a[i] ? x >> 1 : i) + ((x * x) < 0x70000000U ? 5 : x);
    sum += x;
  }
  return sum;
}

/* The exit test depends on a load, and nothing may run past it. */
int until_marker(uint8_t* restrict bytes, uint32_t* restrict out, int n) {
  bytes[n] = 0;
  int i = 0;
  do {
    out[i] = slow(slow(bytes[i]));
  } while (bytes[i++] != 0);
  return i;
}

void triangle(const uint32_t* restrict a, uint32_t* restrict out, int n) {
  for (int row = 0; row < (n & 7); ++row) {
    for (int i = 0; i < row; ++i) {
      out[(8 * row) + i] = slow(a[i] + row);
    }
  }
}

#define FIXED(count)                                                                   \
  void exactly_##count(const uint32_t* restrict a, uint32_t* restrict b) {             \
    _Pragma("nounroll") for (int i = 0; i < (count); ++i) { b[i] = slow(slow(a[i])); } \
  }
FIXED(2)
FIXED(3)
FIXED(4)
FIXED(5)
FIXED(9)

uint32_t on_the_stack(const uint32_t* a, int n) {
  uint32_t local[72] = {1, 2, 3};
  for (int i = 0; i < (n & 63); ++i) {
    local[i + 3] = slow(a[i]) + local[i];
  }
  return local[n & 63] + local[(n & 63) + 2];
}

/* The taps begin alike, so a wrong one shows only after ten iterations. */
uint32_t long_delay(const uint32_t* restrict a, uint32_t* restrict out, int n) {
  uint32_t z0 = 0, z1 = 0, z2 = 0, z3 = 0, z4 = 0, z5 = 0, z6 = 0, z7 = 0, z8 = 0, z9 = 0;
  uint32_t z10 = 0, z11 = 0, z12 = 0;
  for (int i = 0; i < n; ++i) {
    z12 = z11, z11 = z10, z10 = z9, z9 = z8, z8 = z7, z7 = z6, z6 = z5, z5 = z4, z4 = z3;
    z3 = z2, z2 = z1, z1 = z0, z0 = a[i];
    out[i] = slow(a[i]);
  }
  return z12;
}

/* A program without a C library that calls each function of `calls` on many inputs, and prints a
 * hash of all that it returned and wrote. Standard input holds the index of the first function. */
#include <stddef.h>
#include <stdint.h>

enum { slot_words = 1024, margin_slots = 16 };

struct Call {
  uint64_t (*run)(char* const* pointers, int count);
  int pointers;
  int may_overlap; /* A bit for each pointer. */
};
extern const struct Call calls[];
extern const int counts[]; /* Ends with -1. */
extern const int gap;      /* The bytes between pointers that overlap. */

/* The linker puts it at a fixed address, since some functions store or return pointers. */
__attribute__((section(".arena"), aligned(4096))) uint32_t arena[3 * margin_slots * slot_words];

enum Service { service_read, service_write, service_exit };

static long system_call(enum Service service, long first, void* second, long third) {
#if defined(__hexagon__)
#define REGISTERS(F) F("r6", "r0", "r1", "r2", "trap0(#1)", 63, 64, 93)
#elif defined(__aarch64__)
#define REGISTERS(F) F("x8", "x0", "x1", "x2", "svc 0", 63, 64, 93)
#elif defined(__arm__)
#define REGISTERS(F) F("r7", "r0", "r1", "r2", "svc 0", 3, 4, 1)
#elif defined(__riscv)
#define REGISTERS(F) F("a7", "a0", "a1", "a2", "ecall", 63, 64, 93)
#elif defined(__powerpc64__)
#define REGISTERS(F) F("r0", "r3", "r4", "r5", "sc", 3, 4, 1)
#else
#define REGISTERS(F) F("rax", "rdi", "rsi", "rdx", "syscall", 0, 1, 60)
#endif
#define CALL(number, one, two, three, trap, ...)         \
  static const long numbers[] = {__VA_ARGS__};           \
  register long code __asm__(number) = numbers[service]; \
  register long a __asm__(one) = first;                  \
  register void* b __asm__(two) = second;                \
  register long c __asm__(three) = third;                \
  __asm__ volatile(trap : "+r"(code), "+r"(a), "+r"(b), "+r"(c) : : "memory");
  REGISTERS(CALL)
  return a;
}

/* Every word is also a float of moderate size, and every pair of words a double. */
static void fill(uint32_t* words, int size, uint32_t state) {
  for (int i = 0; i < size; ++i) {
    state = (state * 1664525U) + 1013904223U;
    words[i] = (state & 0x80000000U) | (0x3e000000U + ((state >> 5) & 0x1ffffffU));
  }
}

static uint32_t hash_of_runs(const struct Call* call) {
  static const int shifts[] = {slot_words * 4, 0, 1, -1, 2};
  uint32_t* const used = arena + (margin_slots * slot_words);
  const int size = (call->pointers * slot_words) + 256;
  const int layouts = (call->may_overlap & (call->may_overlap - 1)) != 0 ? 5 : 1;
  uint32_t hash = 0;
  for (const int* count = counts; *count >= 0; ++count) {
    for (int layout = 0; layout < layouts; ++layout) {
      char* pointers[margin_slots];
      char* shared = NULL;
      for (int i = 0; i < call->pointers; ++i) {
        pointers[i] = (char*)(used + 128 + (i * slot_words));
        if (layout > 0 && (call->may_overlap >> i & 1)) {
          shared = pointers[i] = shared ? shared + (shifts[layout] * gap) : pointers[i];
        }
      }
      fill(used, size, *count);
      const uint64_t result = call->run(pointers, *count);
      hash = (hash * 31) + (uint32_t)result + (3 * (uint32_t)(result >> 32));
      for (int i = 0; i < size; ++i) {
        hash = ((hash << 5 | hash >> 27) ^ used[i]) * 0x9e3779b1U;
      }
    }
  }
  return hash;
}

__attribute__((noinline)) void start(void) {
  char text[16] = {0};
  system_call(service_read, 0, text, sizeof text - 1);
  int index = 0;
  for (const char* digit = text; *digit >= '0'; ++digit) {
    index = (10 * index) + *digit - '0';
  }
  for (; calls[index].run != NULL; ++index) {
    const uint32_t hash = hash_of_runs(&calls[index]);
    for (int i = 0; i < 8; ++i) {
      text[i] = "0123456789abcdef"[hash >> (4 * i) & 15];
    }
    text[8] = '\n';
    system_call(service_write, 1, text, 9);
  }
  system_call(service_exit, 0, NULL, 0);
}

/* What compilers call by themselves. */

void* memmove(void* to, const void* from, size_t size) {
  for (size_t i = 0; i < size; ++i) {
    const size_t at = (uintptr_t)to < (uintptr_t)from ? i : size - 1 - i;
    ((volatile char*)to)[at] = ((const char*)from)[at];
  }
  return to;
}

void* memcpy(void* to, const void* from, size_t size) { return memmove(to, from, size); }

void* memset(void* to, int byte, size_t size) {
  for (size_t i = 0; i < size; ++i) {
    ((volatile char*)to)[i] = (char)byte;
  }
  return to;
}

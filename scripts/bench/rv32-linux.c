/* What picolibc needs to run as a Linux process, so that one file runs in qemu-riscv32 and in cyclesmith. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { SYS_READ = 63, SYS_WRITE = 64, SYS_EXIT = 93, SYS_BRK = 214 };

int main(int argc, char **argv);

static intptr_t linux_call(int number, intptr_t x, intptr_t y, intptr_t z) {
  register intptr_t result __asm__("a0") = x;
  register intptr_t second __asm__("a1") = y;
  register intptr_t third __asm__("a2") = z;
  register int selector __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(result) : "r"(second), "r"(third), "r"(selector) : "memory");
  return result;
}

static int write_byte(char byte, FILE *stream) {
  return linux_call(SYS_WRITE, stream == stderr ? 2 : 1, (intptr_t)&byte, 1) == 1 ? (unsigned char)byte : EOF;
}

static int read_byte(FILE *stream) {
  unsigned char byte;
  return linux_call(SYS_READ, 0, (intptr_t)&byte, 1) == 1 ? byte : _FDEV_EOF;
}

static FILE streams[] = {
    FDEV_SETUP_STREAM(NULL, read_byte, NULL, _FDEV_SETUP_READ),
    FDEV_SETUP_STREAM(write_byte, NULL, NULL, _FDEV_SETUP_WRITE),
    FDEV_SETUP_STREAM(write_byte, NULL, NULL, _FDEV_SETUP_WRITE),
};
FILE *const stdin = &streams[0], *const stdout = &streams[1], *const stderr = &streams[2];

void *sbrk(ptrdiff_t growth) {
  intptr_t old_end = linux_call(SYS_BRK, 0, 0, 0);
  intptr_t new_end = old_end + growth;
  return (void *)(linux_call(SYS_BRK, new_end, 0, 0) == new_end ? old_end : -1);
}

void _exit(int status) {
  linux_call(SYS_EXIT, status, 0, 0);
  __builtin_unreachable();
}

/* picolibc's own would need signals. */
__attribute__((weak)) void abort(void) { _exit(134); }

/* The stack holds argc and then argv. */
void start_process(intptr_t *stack) {
  static uint64_t thread_locals[128];
  __asm__ volatile("mv tp, %0" : : "r"(thread_locals));
  _exit(main(stack[0], (char **)(stack + 1)));
}

__attribute__((naked)) void _start(void) {
  __asm__(".option push; .option norelax; la gp, __global_pointer$; .option pop\n"
          "mv a0, sp\n"
          "tail start_process");
}

/* Stores to data that follows the code directly. The twin's data has a page of its own. */
#if TWIN
__attribute__((aligned(4096)))
#endif
unsigned table[16] = {1};
unsigned counter = 1;

__asm__(".section .text.init, \"ax\"\n"
        ".globl _start\n"
        "_start: li sp, 0x80100000\n"
        "call main\n");

__attribute__((noinline)) void tick(unsigned i) {
  counter += i;
  table[i & 15] ^= counter;
}

int main(void) {
  for (unsigned i = 0;; i++) tick(i);
}

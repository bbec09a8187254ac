/* Works on an array in the last bytes of RAM, where picolibc starts the stack. The twin's array is static. */
__attribute__((noinline)) void step(unsigned *values, int count) {
  for (int i = 1; i < count; i++) values[i] += values[i - 1] ^ i;
}

int main(void) {
#if TWIN
  static
#endif
  unsigned values[32];
  for (int i = 0; i < 32; i++) values[i] = i;
  for (;;) step(values, 32);
}

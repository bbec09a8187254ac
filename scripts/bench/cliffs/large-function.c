/* One function of 8,000 instructions of small guarded rules, as model-based code generators write. The twin has a
   function for every 16 rules. */
volatile int level[8] = {3, 1, 4, 1, 5, 9, 2, 6}, mode[8];

#define RULE(n)                                                                                                 \
  if (level[(n) % 8] >= (n) % 5 && mode[(n) * 3 % 8] <= (n) % 3 && level[(n) * 5 % 8] == level[(n) % 7] + 11) { \
    int a = level[(n) % 8], b = mode[(n) % 5];                                                                  \
    if (a < b) level[(n) * 7 % 8] = a + b, mode[(n) % 8] = (n);                                                 \
  }
#define RULES_4(n) RULE(n) RULE(n + 1) RULE(n + 2) RULE(n + 3)
#define RULES_16(n) RULES_4(16 * n) RULES_4(16 * n + 4) RULES_4(16 * n + 8) RULES_4(16 * n + 12)
#define GROUPS(F) F(0) F(1) F(2) F(3) F(4) F(5) F(6) F(7) F(8) F(9) F(10) F(11) F(12) F(13) F(14) F(15)

#if TWIN
#define DEFINE(n) __attribute__((noinline)) void group_##n(void) { RULES_16(n) }
#define APPLY(n) group_##n();
GROUPS(DEFINE)
#else
#define APPLY RULES_16
#endif

int main(void) {
  for (;;) {
    GROUPS(APPLY)
  }
}

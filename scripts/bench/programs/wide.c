/* 64-bit arithmetic on 32-bit machines: primality, fixed point, square roots, dates and decimal digits. */
#include "bench.h"

static uint64_t state = 1;

static uint64_t random64(void) {
  state = state * 6364136223846793005u + 1442695040888963407u;
  return state ^ state >> (29 + (state >> 61));
}

static void absorb64(uint64_t value) { absorb(value ^ value >> 32); }

static uint64_t high_product(uint64_t a, uint64_t b) {
  uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
  uint64_t middle = a1 * b0 + (a0 * b0 >> 32), other = a0 * b1 + (uint32_t)middle;
  return a1 * b1 + (middle >> 32) + (other >> 32);
}

/* Numbers in Montgomery's form, for an odd modulus below 2^63. */
typedef struct {
  uint64_t modulus, inverse, one;
} Ring;

static Ring ring_of(uint64_t modulus) {
  uint64_t inverse = modulus;
  for (int i = 0; i < 5; i++) inverse *= 2 - modulus * inverse;
  return (Ring){modulus, inverse, -modulus % modulus};
}

static uint64_t multiply(const Ring *ring, uint64_t a, uint64_t b) {
  uint64_t high = high_product(a, b), excess = high_product(a * b * ring->inverse, ring->modulus);
  return high < excess ? high - excess + ring->modulus : high - excess;
}

static uint64_t power(const Ring *ring, uint64_t base, uint64_t exponent) {
  uint64_t result = ring->one;
  for (; exponent; exponent >>= 1, base = multiply(ring, base, base))
    if (exponent & 1) result = multiply(ring, result, base);
  return result;
}

static int is_probable_prime(uint64_t n) {
  static const uint8_t small[] = {3, 5, 7, 11, 13, 17, 19, 23, 29, 31};
  for (int i = 0; i < COUNT(small); i++)
    if (n % small[i] == 0) return 0;
  Ring ring = ring_of(n);
  int twos = __builtin_ctzll(n - 1);
  for (int trial = 0; trial < 4; trial++) {
    uint64_t x = power(&ring, 1 + random64() % (n - 1), (n - 1) >> twos);
    if (x == ring.one) continue;
    for (int i = 1; i < twos && x != n - ring.one; i++) x = multiply(&ring, x, x);
    if (x != n - ring.one) return 0;
  }
  return 1;
}

static uint64_t square_root(uint64_t n) {
  uint64_t root = 0;
  for (uint64_t bit = 1ull << 62; bit; bit >>= 2)
    if (n >= root + bit) n -= root + bit, root = root / 2 + bit;
    else root /= 2;
  return root;
}

static uint64_t common_divisor(uint64_t a, uint64_t b) { return b ? common_divisor(b, a % b) : a; }

/* A body goes round a planet, with 24 bits after the point. */
static void orbit(int64_t speed) {
  int64_t x = 16 << 24, y = 0, dx = 0, dy = speed;
  for (int step = 0; step < 24; step++) {
    int64_t square = x * x + y * y, distance = square_root(square), pull = (1ll << 52) / (square >> 24);
    dx -= pull * x / distance;
    dy -= pull * y / distance;
    x += dx >> 2;
    y += dy >> 2;
  }
  absorb64(x ^ y);
}

static void absorb_date(uint64_t nanoseconds) {
  uint64_t seconds = nanoseconds / 1000000000, days = seconds / 86400 + 719468;
  uint32_t day = days % 146097, year = (day - day / 1460 + day / 36524 - day / 146096) / 365;
  absorb(days / 146097 * 400 + year);
  absorb(seconds % 86400 / 60);
  for (uint64_t rest = nanoseconds; rest; rest /= 10) absorb('0' + rest % 10);
}

int main(void) {
  for (int round = 0; round < ROUNDS; round++) {
    uint64_t candidate = random64() >> 2 | 1ull << 40 | 1;
    while (!is_probable_prime(candidate)) candidate += 2;
    absorb64(candidate);
    orbit((15 << 20) + next_random() % (1 << 21));
    for (int i = 0; i < 6; i++) {
      uint64_t a = random64(), b = random64() >> 3 * i;
      absorb64(common_divisor(a, b));
      absorb_date(b);
    }
  }
  return finish("wide");
}

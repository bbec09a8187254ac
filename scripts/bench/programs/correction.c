/* Error correction: a frame gets a CRC, Reed-Solomon parity and a Hamming code, is damaged, and is mended. */
#include "bench.h"

enum { LENGTH = 255, PARITY = 16, DATA = LENGTH - PARITY };

static uint8_t powers[2 * LENGTH], logs[256], generator[PARITY + 1];

static uint8_t times(uint8_t a, uint8_t b) { return a && b ? powers[logs[a] + logs[b]] : 0; }
static uint8_t over(uint8_t a, uint8_t b) { return a ? powers[logs[a] + LENGTH - logs[b]] : 0; }

static void make_field(void) {
  for (int i = 0, x = 1; i < LENGTH; i++, x = x << 1 ^ (x & 0x80 ? 0x11d : 0)) {
    powers[i] = powers[i + LENGTH] = x;
    logs[x] = i;
  }
  generator[0] = 1;
  for (int root = 0; root < PARITY; root++)
    for (int i = root + 1; i >= 0; i--) generator[i] = times(generator[i], powers[root]) ^ (i ? generator[i - 1] : 0);
}

/* Polynomials have their lowest term first. */
static uint8_t evaluate(const uint8_t *terms, int count, uint8_t x) {
  uint8_t sum = 0;
  while (count--) sum = times(sum, x) ^ terms[count];
  return sum;
}

static void add_parity(uint8_t *word) {
  memset(word, 0, PARITY);
  for (int at = LENGTH - 1; at >= PARITY; at--) {
    uint8_t carry = word[at] ^ word[PARITY - 1];
    for (int i = PARITY - 1; i > 0; i--) word[i] = word[i - 1] ^ times(carry, generator[i]);
    word[0] = times(carry, generator[0]);
  }
}

/* Berlekamp and Massey's method. Gives the number of errors. */
static int find_locator(const uint8_t *syndromes, uint8_t *locator) {
  uint8_t earlier[PARITY + 1] = {1}, saved[PARITY + 1], earlier_miss = 1;
  int degree = 0;
  for (int n = 0, gap = 1; n < PARITY; n++, gap++) {
    uint8_t miss = 0;
    for (int i = 0; i <= degree; i++) miss ^= times(locator[i], syndromes[n - i]);
    if (!miss) continue;
    memcpy(saved, locator, sizeof saved);
    for (int i = gap; i <= PARITY; i++) locator[i] ^= times(over(miss, earlier_miss), earlier[i - gap]);
    if (2 * degree > n) continue;
    memcpy(earlier, saved, sizeof saved);
    degree = n + 1 - degree;
    earlier_miss = miss;
    gap = 0;
  }
  return degree;
}

static int mend(uint8_t *word) {
  uint8_t syndromes[PARITY], locator[PARITY + 1] = {1}, evaluator[PARITY] = {0}, slope[PARITY] = {0};
  for (int i = 0; i < PARITY; i++) syndromes[i] = evaluate(word, LENGTH, powers[i]);
  int errors = find_locator(syndromes, locator);
  for (int i = 0; i < errors; i++) {
    for (int j = 0; j <= i; j++) evaluator[i] ^= times(locator[j], syndromes[i - j]);
    if (i % 2 == 0) slope[i] = locator[i + 1];
  }
  for (int at = 0; errors && at < LENGTH; at++) {
    uint8_t x = powers[LENGTH - at];
    if (evaluate(locator, errors + 1, x) == 0) word[at] ^= times(powers[at], over(evaluate(evaluator, errors, x), evaluate(slope, errors, x)));
  }
  return errors;
}

static unsigned parity_of(unsigned bits) {
  bits ^= bits >> 8;
  bits ^= bits >> 4;
  return 0x6996 >> (bits & 15) & 1;
}

/* Bit n of a Hamming word has position n, and the check bits are at the powers of two. */
static unsigned wrong_position(unsigned word) {
  return parity_of(word & 0xaaa) | parity_of(word & 0xccc) << 1 | parity_of(word & 0x10f0) << 2 | parity_of(word & 0x1f00) << 3;
}

static unsigned hamming_encode(unsigned byte) {
  unsigned word = (byte & 1) << 3 | (byte & 0xe) << 4 | (byte & 0xf0) << 5, checks = wrong_position(word);
  return word | (checks & 3) << 1 | (checks & 4) << 2 | (checks & 8) << 5;
}

static uint8_t hamming_decode(unsigned word) {
  word ^= 1u << wrong_position(word);
  return (word >> 3 & 1) | (word >> 4 & 0xe) | (word >> 5 & 0xf0);
}

static unsigned crc16(const uint8_t *bytes, int count) {
  uint16_t crc = 0xffff;
  while (count--) {
    crc ^= *bytes++ << 8;
    for (int bit = 0; bit < 8; bit++) crc = crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0);
  }
  return crc;
}

int main(void) {
  uint8_t word[LENGTH];
  uint16_t line[LENGTH];
  make_field();
  for (int round = 0; round < ROUNDS; round++) {
    make_text(word + PARITY, DATA);
    unsigned sent = crc16(word + PARITY, DATA);
    add_parity(word);
    for (int i = 0; i < LENGTH; i++) line[i] = hamming_encode(word[i]) ^ 1 << next_random() % 13;
    for (int bursts = round % (PARITY / 2 + 1); bursts > 0; bursts--) line[next_random() % LENGTH] ^= 0x7f8;
    for (int i = 0; i < LENGTH; i++) word[i] = hamming_decode(line[i]);
    absorb(mend(word) << 16 | sent);
    if (crc16(word + PARITY, DATA) != sent) return 1;
  }
  return finish("correction");
}

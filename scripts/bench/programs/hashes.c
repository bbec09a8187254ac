/* Small hash functions, on keys of a few dozen bytes, fill a Bloom filter. */
#include "bench.h"

enum { TEXT = 4096, FILTER_BITS = 1 << 15 };

static uint32_t crc_table[256];

static uint32_t word_at(const uint8_t *p) { return p[0] | p[1] << 8 | (uint32_t)p[2] << 16 | (uint32_t)p[3] << 24; }

static uint64_t tail_at(const uint8_t *p, int count) {
  uint64_t tail = 0;
  while (count--) tail = tail << 8 | p[count];
  return tail;
}

static uint32_t fnv(const uint8_t *key, int length) {
  uint32_t hash = 2166136261u;
  while (length--) hash = (hash ^ *key++) * 16777619u;
  return hash;
}

static uint32_t elf_hash(const uint8_t *key, int length) {
  uint32_t hash = 0;
  while (length--) {
    hash = (hash << 4) + *key++;
    hash = (hash ^ (hash >> 24 & 0xf0)) & 0x0fffffff;
  }
  return hash;
}

static uint32_t one_at_a_time(const uint8_t *key, int length) {
  uint32_t hash = 0;
  while (length--) {
    hash = (hash + *key++) * 1025;
    hash ^= hash >> 6;
  }
  hash *= 9;
  return (hash ^ hash >> 11) * 32769;
}

static uint32_t adler(const uint8_t *key, int length) {
  uint32_t sum = 1, sums = 0;
  while (length--) sums += sum += *key++;
  return sums % 65521 << 16 | sum % 65521;
}

static uint32_t crc(const uint8_t *key, int length) {
  uint32_t hash = ~0u;
  while (length--) hash = hash >> 8 ^ crc_table[(hash ^ *key++) & 255];
  return ~hash;
}

static uint32_t scramble(uint32_t word) { return rotate_left(word * 0xcc9e2d51u, 15) * 0x1b873593u; }

static uint32_t murmur(const uint8_t *key, int length) {
  uint32_t hash = 0;
  for (int left = length; left >= 4; left -= 4, key += 4) hash = rotate_left(hash ^ scramble(word_at(key)), 13) * 5 + 0xe6546b64u;
  hash ^= scramble(tail_at(key, length % 4)) ^ length;
  hash = (hash ^ hash >> 16) * 0x85ebca6bu;
  hash = (hash ^ hash >> 13) * 0xc2b2ae35u;
  return hash ^ hash >> 16;
}

static uint64_t rotate64(uint64_t value, int count) { return value << count | value >> (64 - count); }

static void sip_rounds(uint64_t *v, int rounds) {
  while (rounds--) {
    v[0] += v[1], v[2] += v[3];
    v[1] = rotate64(v[1], 13) ^ v[0], v[3] = rotate64(v[3], 16) ^ v[2];
    v[0] = rotate64(v[0], 32) + v[3], v[2] += v[1];
    v[1] = rotate64(v[1], 17) ^ v[2], v[3] = rotate64(v[3], 21) ^ v[0];
    v[2] = rotate64(v[2], 32);
  }
}

static uint32_t sip(const uint8_t *key, int length) {
  uint64_t v[4] = {0x736f6d6570736575, 0x646f72616e646f6d, 0x6c7967656e657261, 0x7465646279746573};
  for (int left = length; left >= 0; left -= 8, key += 8) {
    uint64_t word = left >= 8 ? word_at(key) | (uint64_t)word_at(key + 4) << 32 : tail_at(key, left) | (uint64_t)length << 56;
    v[3] ^= word;
    sip_rounds(v, 2);
    v[0] ^= word;
  }
  v[2] ^= 0xff;
  sip_rounds(v, 4);
  return v[0] ^ v[1] ^ v[2] ^ v[3];
}

/* The first word of the digest of a key that fits one block. */
static uint32_t sha1(const uint8_t *key, int length) {
  uint32_t w[80] = {0}, a = 0x67452301, b = 0xefcdab89, c = 0x98badcfe, d = 0x10325476, e = 0xc3d2e1f0;
  for (int i = 0; i <= length; i++) w[i / 4] |= (uint32_t)(i < length ? key[i] : 0x80) << (24 - i % 4 * 8);
  w[15] = 8 * length;
  for (int i = 16; i < 80; i++) w[i] = rotate_left(w[i - 3] ^ w[i - 8] ^ w[i - 14] ^ w[i - 16], 1);
  for (int i = 0; i < 80; i++) {
    uint32_t next = rotate_left(a, 5) + e + w[i];
    if (i < 20) next += (d ^ (b & (c ^ d))) + 0x5a827999;
    else if (i < 40) next += (b ^ c ^ d) + 0x6ed9eba1;
    else if (i < 60) next += ((b & c) | (d & (b | c))) + 0x8f1bbcdc;
    else next += (b ^ c ^ d) + 0xca62c1d6;
    e = d, d = c, c = rotate_left(b, 30), b = a, a = next;
  }
  return a + 0x67452301;
}

int main(void) {
  static uint32_t (*const hashes[])(const uint8_t *, int) = {fnv, elf_hash, one_at_a_time, adler, crc, murmur, sip, sha1};
  static uint8_t text[TEXT], filter[FILTER_BITS / 8];
  for (int i = 0; i < 256; i++) {
    crc_table[i] = i;
    for (int bit = 0; bit < 8; bit++) crc_table[i] = crc_table[i] >> 1 ^ (crc_table[i] & 1 ? 0xedb88320 : 0);
  }
  for (int round = 0; round < ROUNDS; round++) {
    make_text(text, TEXT);
    memset(filter, 0, sizeof filter);
    for (int at = 0, length; at + (length = 1 + next_random() % 55) <= TEXT; at += length)
      for (int i = 0; i < COUNT(hashes); i++) {
        uint32_t hash = hashes[i](text + at, length), bit = hash % FILTER_BITS;
        absorb(hash + (filter[bit / 8] >> bit % 8 & 1));
        filter[bit / 8] |= 1 << bit % 8;
      }
  }
  return finish("hashes");
}

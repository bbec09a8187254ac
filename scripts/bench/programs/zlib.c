/* zlib compresses text and samples at several levels, and expands them again. */
#include "bench.h"
#include "zlib.h"

enum { SIZE = 24000 };

static uint8_t plain[SIZE], packed[2 * SIZE], unpacked[SIZE];

int main(void) {
  static const int levels[] = {6, 1, 9, 3};
  for (int round = 0; round < ROUNDS; round++) {
    uLongf packed_size = sizeof packed, size = sizeof unpacked;
    make_text(plain, SIZE * 2 / 3);
    for (int i = SIZE * 2 / 3; i < SIZE; i++) plain[i] = plain[i - 2] + next_random() % 5 - 2;
    if (compress2(packed, &packed_size, plain, SIZE, levels[round % COUNT(levels)]) != Z_OK) return 1;
    if (uncompress(unpacked, &size, packed, packed_size) != Z_OK || memcmp(plain, unpacked, SIZE)) return 1;
    absorb(crc32(0, packed, packed_size));
  }
  return finish("zlib");
}

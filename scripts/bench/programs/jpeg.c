/* A baseline JPEG decoder: Huffman codes, dequantising, the inverse DCT, upsampling and conversion to RGB. */
#include "bench.h"

enum { WIDTH = 128, HEIGHT = 96, UNITS = WIDTH / 16 * (HEIGHT / 16), QUICK_BITS = 6, END_OF_BLOCK = 0, SIXTEEN_ZEROS = 0xf0 };

typedef struct {
  uint8_t symbols[256], length_of[256], quick_symbol[1 << QUICK_BITS], quick_length[1 << QUICK_BITS];
  uint16_t code_of[256];
  int last_code[17], offset[17];
} Code;

typedef struct {
  uint8_t *next;
  uint32_t bits;
  int count;
} Stream;

static Code dc_code, ac_code;
static uint8_t file[UNITS * 6 * 200], zigzag[64], steps[2][64], picture[HEIGHT][WIDTH][3];

/* The symbols are in order of frequency, and every `group` of them takes one more bit. */
static void assign_codes(Code *code, int symbols, int group) {
  for (int length = 1, next = 0, i = 0; length <= 16; length++, next *= 2) {
    code->offset[length] = i - next;
    for (int n = length < 3 ? 0 : length < 12 ? group : symbols; n > 0 && i < symbols; n--, next++) {
      int symbol = code->symbols[i++], spare = QUICK_BITS - length;
      code->code_of[symbol] = next;
      code->length_of[symbol] = length;
      for (int rest = 0; spare >= 0 && rest < 1 << spare; rest++) {
        code->quick_symbol[next << spare | rest] = symbol;
        code->quick_length[next << spare | rest] = length;
      }
    }
    code->last_code[length] = next - 1;
  }
}

static void make_tables(void) {
  int at = 0, symbols = 0;
  for (int sum = 0; sum < 15; sum++)
    for (int i = 0; i <= sum; i++) {
      int row = sum & 1 ? i : sum - i, column = sum - row;
      if (row > 7 || column > 7) continue;
      steps[0][at] = 6 + 3 * sum;
      steps[1][at] = 9 + 5 * sum;
      zigzag[at++] = 8 * row + column;
    }
  for (int size = 0; size < 12; size++) dc_code.symbols[size] = size;
  assign_codes(&dc_code, 12, 3);
  ac_code.symbols[symbols++] = END_OF_BLOCK;
  for (int rank = 1; rank <= 21; rank++)
    for (int size = 1; size <= 6 && size <= rank; size++)
      if (rank - size < 16) ac_code.symbols[symbols++] = (rank - size) << 4 | size;
  ac_code.symbols[symbols++] = SIXTEEN_ZEROS;
  assign_codes(&ac_code, symbols, 3);
}

static void put_bits(Stream *out, int value, int count) {
  out->bits = out->bits << count | (value & ((1 << count) - 1));
  for (out->count += count; out->count >= 8; out->count -= 8)
    if ((*out->next++ = out->bits >> (out->count - 8)) == 0xff) *out->next++ = 0;
}

static void put_value(Stream *out, const Code *code, int zeros, int value) {
  int size = 0;
  while (abs(value) >> size) size++;
  put_bits(out, code->code_of[zeros << 4 | size], code->length_of[zeros << 4 | size]);
  put_bits(out, value < 0 ? value - 1 : value, size);
}

/* As in a photograph, high frequencies are rarer and smaller than low ones. */
static void make_file(void) {
  Stream out = {file};
  int levels[3] = {0};
  for (int block = 0; block < UNITS * 6; block++) {
    int *level = &levels[block % 6 < 4 ? 0 : block % 6 - 3], change = (int)(next_random() % 81) - 40 - *level / 4;
    int zeros = 0, detail = 1 + next_random() % 10;
    put_value(&out, &dc_code, 0, change);
    *level += change;
    for (int k = 1; k < 64; k++) {
      int range = 1 + 24 / k, value = (int)(next_random() % (2 * range + 1)) - range;
      if (value == 0 || next_random() % k >= detail) {
        zeros++;
        continue;
      }
      for (; zeros > 15; zeros -= 16) put_value(&out, &ac_code, 15, 0);
      put_value(&out, &ac_code, zeros, value);
      zeros = 0;
    }
    if (zeros) put_value(&out, &ac_code, 0, 0);
  }
  put_bits(&out, 0, 7);
}

static int peek_bits(Stream *in, int count) {
  for (; in->count < count; in->count += 8) {
    int byte = *in->next++;
    if (byte == 0xff) in->next++;
    in->bits = in->bits << 8 | byte;
  }
  return in->bits >> (in->count - count) & ((1 << count) - 1);
}

static int read_symbol(Stream *in, const Code *code) {
  int start = peek_bits(in, QUICK_BITS), length = code->quick_length[start];
  if (length) {
    in->count -= length;
    return code->quick_symbol[start];
  }
  for (length = QUICK_BITS + 1; (start = peek_bits(in, length)) > code->last_code[length];) length++;
  in->count -= length;
  return code->symbols[code->offset[length] + start];
}

static int read_value(Stream *in, int size) {
  if (size == 0) return 0;
  int value = peek_bits(in, size);
  in->count -= size;
  return value >> (size - 1) ? value : value + 1 - (1 << size);
}

static uint8_t clamp(int value) { return value < 0 ? 0 : value > 255 ? 255 : value; }

/* Cn is cos(n pi / 16), times 1024. */
enum { C1 = 1004, C2 = 946, C3 = 851, C4 = 724, C5 = 569, C6 = 392, C7 = 200 };

static inline void inverse_dct(int *line, int stride) {
  int x0 = line[0], x1 = line[stride], x2 = line[2 * stride], x3 = line[3 * stride];
  int x4 = line[4 * stride], x5 = line[5 * stride], x6 = line[6 * stride], x7 = line[7 * stride];
  if ((x1 | x2 | x3 | x4 | x5 | x6 | x7) == 0) {
    for (int i = 0; i < 8; i++) line[i * stride] = (C4 * x0 + 1024) >> 11;
    return;
  }
  int sum = C4 * (x0 + x4) + 1024, difference = C4 * (x0 - x4) + 1024, p = C2 * x2 + C6 * x6, q = C6 * x2 - C2 * x6;
  int even[4] = {sum + p, difference + q, difference - q, sum - p};
  int odd[4] = {C1 * x1 + C3 * x3 + C5 * x5 + C7 * x7, C3 * x1 - C7 * x3 - C1 * x5 - C5 * x7,
                C5 * x1 - C1 * x3 + C7 * x5 + C3 * x7, C7 * x1 - C5 * x3 + C3 * x5 - C1 * x7};
  for (int i = 0; i < 4; i++) {
    line[i * stride] = (even[i] + odd[i]) >> 11;
    line[(7 - i) * stride] = (even[i] - odd[i]) >> 11;
  }
}

static void decode_block(Stream *in, int *level, const uint8_t *step, uint8_t *samples) {
  int block[64] = {0};
  *level += read_value(in, read_symbol(in, &dc_code));
  block[0] = *level * step[0];
  for (int k = 1; k < 64; k++) {
    int symbol = read_symbol(in, &ac_code);
    if (symbol == END_OF_BLOCK) break;
    k += symbol >> 4;
    block[zigzag[k]] = read_value(in, symbol & 15) * step[k];
  }
  for (int i = 0; i < 8; i++) inverse_dct(block + i, 8);
  for (int i = 0; i < 8; i++) inverse_dct(block + 8 * i, 1);
  for (int i = 0; i < 64; i++) samples[i] = clamp(block[i] + 128);
}

static void decode_picture(void) {
  Stream in = {file};
  int levels[3] = {0};
  uint8_t luma[4][64], chroma[2][64];
  for (int top = 0; top < HEIGHT; top += 16)
    for (int left = 0; left < WIDTH; left += 16) {
      for (int i = 0; i < 4; i++) decode_block(&in, &levels[0], steps[0], luma[i]);
      for (int i = 0; i < 2; i++) decode_block(&in, &levels[1 + i], steps[1], chroma[i]);
      for (int y = 0; y < 16; y++)
        for (int x = 0; x < 16; x++) {
          int light = luma[y / 8 * 2 + x / 8][y % 8 * 8 + x % 8];
          int blue = chroma[0][y / 2 * 8 + x / 2] - 128, red = chroma[1][y / 2 * 8 + x / 2] - 128;
          uint8_t *pixel = picture[top + y][left + x];
          pixel[0] = clamp(light + (359 * red >> 8));
          pixel[1] = clamp(light - ((88 * blue + 183 * red) >> 8));
          pixel[2] = clamp(light + (454 * blue >> 8));
        }
    }
}

int main(void) {
  make_tables();
  for (int round = 0; round < ROUNDS; round++) {
    if (round % 32 == 0) make_file();
    decode_picture();
    for (int x = 0; x < WIDTH; x++)
      for (int colour = 0; colour < 3; colour++) absorb(picture[round % HEIGHT][x][colour]);
  }
  return finish("jpeg");
}

/* A JSON document is parsed into a tree, searched, and written out again. */
#include "bench.h"

enum { ROOM = 1 << 16, MOST_VALUES = 4096 };
typedef enum { NOTHING, TRUTH, NUMBER, STRING, ARRAY, OBJECT } Type;

typedef struct Value {
  Type type;
  int number, decimals;
  const char *key, *string;
  struct Value *first, *next;
} Value;

typedef struct {
  const char *at;
  char *strings;
  Value *spare;
  int line;
} Parser;

static char *out;

static void fail(const Parser *parser, const char *expected) {
  printf("line %d: expected %s\n", parser->line, expected);
  exit(1);
}

static int peek(Parser *parser) {
  for (;; parser->at++)
    if (*parser->at == '\n') parser->line++;
    else if (*parser->at != ' ' && *parser->at != '\t' && *parser->at != '\r') return *parser->at;
}

static int accept(Parser *parser, const char *token) {
  if (peek(parser) != *token || strncmp(parser->at, token, strlen(token))) return 0;
  parser->at += strlen(token);
  return 1;
}

static void expect(Parser *parser, const char *token) {
  if (!accept(parser, token)) fail(parser, token);
}

static int is_digit(int c) { return c >= '0' && c <= '9'; }

static char *parse_code_point(Parser *parser, char *to) {
  unsigned point = 0;
  for (int i = 0; i < 4; i++) {
    int c = *parser->at++ | 32;
    if (!is_digit(c) && (c < 'a' || c > 'f')) fail(parser, "a hexadecimal digit");
    point = 16 * point + (is_digit(c) ? c - '0' : c - 'a' + 10);
  }
  int following = point < 0x80 ? 0 : point < 0x800 ? 1 : 2;
  *to++ = following ? 0xff80 >> following | point >> 6 * following : point;
  while (following--) *to++ = 0x80 | (point >> 6 * following & 63);
  return to;
}

static const char *parse_string(Parser *parser) {
  char *start = parser->strings, *to = start;
  expect(parser, "\"");
  for (uint8_t c; (c = *parser->at++) != '"';) {
    if (c < ' ') fail(parser, "the end of the string");
    if (c != '\\') *to++ = c;
    else switch (c = *parser->at++) {
      case 'n': *to++ = '\n'; break;
      case 't': *to++ = '\t'; break;
      case 'r': *to++ = '\r'; break;
      case 'b': *to++ = '\b'; break;
      case 'f': *to++ = '\f'; break;
      case 'u': to = parse_code_point(parser, to); break;
      default: *to++ = c;
      }
  }
  *to++ = 0;
  parser->strings = to;
  return start;
}

static void parse_number(Parser *parser, Value *value) {
  int negative = accept(parser, "-");
  if (!is_digit(*parser->at)) fail(parser, "a value");
  value->type = NUMBER;
  while (is_digit(*parser->at)) value->number = 10 * value->number + *parser->at++ - '0';
  if (*parser->at == '.')
    for (parser->at++; is_digit(*parser->at); value->decimals++) value->number = 10 * value->number + *parser->at++ - '0';
  if (negative) value->number = -value->number;
}

static Value *parse_value(Parser *parser) {
  Value *value = parser->spare++, **link = &value->first;
  *value = (Value){NOTHING};
  switch (peek(parser)) {
  case '"': value->type = STRING, value->string = parse_string(parser); break;
  case 't': value->type = TRUTH, value->number = 1, expect(parser, "true"); break;
  case 'f': value->type = TRUTH, expect(parser, "false"); break;
  case 'n': expect(parser, "null"); break;
  case '[':
  case '{': {
    value->type = *parser->at++ == '[' ? ARRAY : OBJECT;
    const char *close = value->type == ARRAY ? "]" : "}", *key = NULL;
    if (accept(parser, close)) break;
    do {
      if (value->type == OBJECT) key = parse_string(parser), expect(parser, ":");
      *link = parse_value(parser);
      (*link)->key = key;
      link = &(*link)->next;
    } while (accept(parser, ","));
    expect(parser, close);
    break;
  }
  default: parse_number(parser, value);
  }
  return value;
}

static void put(const char *text) {
  while (*text) *out++ = *text++;
}

static void put_string(const char *text) {
  put("\"");
  for (; *text; text++)
    if (*text == '\n') put("\\n");
    else if (*text == '"') put("\\\"");
    else *out++ = *text;
  put("\"");
}

static void put_number(int number, int decimals) {
  char digits[12];
  int count = 0;
  if (number < 0) put("-");
  for (number = abs(number); number || count <= decimals; number /= 10) digits[count++] = '0' + number % 10;
  while (count--) {
    *out++ = digits[count];
    if (count && count == decimals) put(".");
  }
}

static void put_value(const Value *value) {
  if (value->key) put_string(value->key), put(":");
  switch (value->type) {
  case NOTHING: put("null"); break;
  case TRUTH: put(value->number ? "true" : "false"); break;
  case NUMBER: put_number(value->number, value->decimals); break;
  case STRING: put_string(value->string); break;
  default:
    put(value->type == ARRAY ? "[" : "{");
    for (const Value *member = value->first; member; member = member->next) put_value(member), put(member->next ? "," : "");
    put(value->type == ARRAY ? "]" : "}");
  }
}

static uint32_t total_of(const Value *value, const char *key) {
  uint32_t total = value->key && strcmp(value->key, key) == 0 ? value->number : 0;
  for (const Value *member = value->first; member; member = member->next) total += total_of(member, key);
  return total;
}

static const char *const keys[] = {"id", "name", "price", "position", "parts", "note", "enabled", "identity"};

static void make_document(int depth) {
  static const char *const leaves[] = {"true", "false", "null", "\"caf\\u00e9 \\u20ac\"", "\"two\\nlines\"", "\"a longer, plain remark\"", "[]"};
  uint32_t bits = next_random();
  if (depth > 3 || (depth > 1 && bits % 3)) {
    if (bits & 16) put(leaves[(bits >> 8) % COUNT(leaves)]);
    else put_number((int)(bits >> 14) - 50000, bits >> 5 & 3);
    return;
  }
  put(bits & 48 ? "{" : "[");
  for (int members = 4 + (bits >> 8 & 3); members > 0; members--) {
    put("\n");
    for (int i = 0; i <= depth; i++) put("  ");
    if (bits & 48) put_string(keys[next_random() % COUNT(keys)]), put(": ");
    make_document(depth + 1);
    if (members > 1) put(",");
  }
  put(bits & 48 ? "}" : "]");
}

int main(void) {
  static char source[2 * ROOM], strings[ROOM], copy[2 * ROOM];
  static Value values[MOST_VALUES];
  for (int round = 0; round < ROUNDS; round++) {
    if (round % 8 == 0) out = source, make_document(0);
    Parser parser = {source, strings, values, 1};
    Value *document = parse_value(&parser);
    absorb(total_of(document, keys[round % COUNT(keys)]) + parser.line);
    out = copy;
    put_value(document);
    for (const char *c = copy + round % 8; c < out; c += 8) absorb((uint8_t)*c);
  }
  return finish("json");
}

/* Regular expressions are compiled, and matched both by backtracking and by following all threads at once. */
#include "bench.h"

enum { TEXT = 2048, MOST_NODES = 256 };
typedef enum { LETTER, SET, LINE_START, LINE_END, SAVE, FORK, EMPTY, ACCEPT } Kind;

typedef struct Node {
  Kind kind;
  int value, seen_at;
  uint32_t set[8];
  struct Node *next, *other;
} Node;

/* `last->next` is still to be filled in. */
typedef struct {
  Node *first, *last;
} Piece;

static Node nodes[MOST_NODES];
static int node_count, group_count, marks[20];
static const char *pattern;
static uint8_t text[TEXT + 1];

static Piece single(Kind kind, int value) {
  Node *node = &nodes[node_count++];
  *node = (Node){kind, value, -1};
  return (Piece){node, node};
}

static Piece join(Piece a, Piece b) {
  a.last->next = b.first;
  return (Piece){a.first, b.last};
}

static void add_range(Node *node, int low, int high) {
  for (int c = low; c <= high; c++) node->set[c / 32] |= 1u << c % 32;
}

static Piece parse_set(void) {
  Piece piece = single(SET, 0);
  int negated = *pattern == '^';
  for (pattern += negated; *pattern != ']';) {
    int low = *pattern++, high = low;
    if (*pattern == '-') high = pattern[1], pattern += 2;
    add_range(piece.first, low, high);
  }
  pattern++;
  for (int i = 0; negated && i < 8; i++) piece.first->set[i] ^= ~0u;
  return piece;
}

static Piece parse_choice(void);

static Piece parse_atom(void) {
  Piece piece;
  int c = *pattern++;
  switch (c) {
  case '^': return single(LINE_START, 0);
  case '$': return single(LINE_END, 0);
  case '[': return parse_set();
  case '.':
    piece = single(SET, 0);
    add_range(piece.first, ' ', '~');
    return piece;
  case '(': {
    int group = group_count++;
    piece = single(SAVE, 2 * group);
    piece = join(piece, parse_choice());
    pattern++;
    return join(piece, single(SAVE, 2 * group + 1));
  }
  case '\\': return single(LETTER, *pattern++);
  default: return single(LETTER, c);
  }
}

static Piece parse_repeat(void) {
  Piece body = parse_atom();
  if (!*pattern || !strchr("*+?", *pattern)) return body;
  int sign = *pattern++;
  Node *fork = single(FORK, 0).first, *end = single(EMPTY, 0).first;
  fork->next = body.first;
  fork->other = end;
  body.last->next = sign == '?' ? end : fork;
  return (Piece){sign == '+' ? body.first : fork, end};
}

static Piece parse_choice(void) {
  Piece left = single(EMPTY, 0);
  while (*pattern && *pattern != '|' && *pattern != ')') left = join(left, parse_repeat());
  if (*pattern != '|') return left;
  pattern++;
  Piece right = parse_choice();
  Node *fork = single(FORK, 0).first, *end = single(EMPTY, 0).first;
  fork->next = left.first;
  fork->other = right.first;
  left.last->next = right.last->next = end;
  return (Piece){fork, end};
}

static Node *compile(const char *source) {
  pattern = source;
  node_count = group_count = 0;
  Piece whole = parse_choice();
  return join(whole, single(ACCEPT, 0)).first;
}

static int takes(const Node *node, int c) { return node->kind == LETTER ? c == node->value : c && node->set[c / 32] >> c % 32 & 1; }

static int is_at_edge(Kind kind, int at) { return kind == LINE_START ? at == 0 || text[at - 1] == '\n' : at == TEXT || text[at] == '\n'; }

/* Gives the end of the match, or -1. */
static int backtrack(const Node *node, int at) {
  for (int end;; node = node->next) switch (node->kind) {
    case LETTER:
    case SET:
      if (!takes(node, text[at++])) return -1;
      break;
    case LINE_START:
    case LINE_END:
      if (!is_at_edge(node->kind, at)) return -1;
      break;
    case SAVE: {
      int old = marks[node->value];
      marks[node->value] = at;
      if ((end = backtrack(node->next, at)) < 0) marks[node->value] = old;
      return end;
    }
    case FORK: return (end = backtrack(node->next, at)) >= 0 ? end : backtrack(node->other, at);
    case EMPTY: break;
    case ACCEPT: return at;
    }
}

static Node **add_thread(Node **list, Node *node, int at) {
  if (node->seen_at == at) return list;
  node->seen_at = at;
  switch (node->kind) {
  case FORK: return add_thread(add_thread(list, node->next, at), node->other, at);
  case LINE_START:
  case LINE_END: return is_at_edge(node->kind, at) ? add_thread(list, node->next, at) : list;
  case SAVE:
  case EMPTY: return add_thread(list, node->next, at);
  default: *list = node; return list + 1;
  }
}

static int count_match_ends(Node *start) {
  Node *lists[2][MOST_NODES], **end = lists[0];
  int count = 0;
  for (int at = 0; at < TEXT; at++) {
    Node **next = lists[~at & 1];
    end = add_thread(end, start, at);
    for (Node **thread = lists[at & 1]; thread < end; thread++)
      if ((*thread)->kind == ACCEPT) count++;
      else if (takes(*thread, text[at])) next = add_thread(next, (*thread)->next, at + 1);
    end = next;
  }
  return count;
}

int main(void) {
  static const char *const patterns[] = {"(load|branch|bundle) [a-z]+", "^[a-z]+ (of|and) ", "[0-9]+([a-z]*)e ", "st(a(ge|lls)|op)",
                                         "when.*(reads|writes)", "([^ ]+) it$", "(the |a )+(cycle|stage)", "[a-m][a-z]*s?\\. "};
  for (int round = 0; round < ROUNDS; round++) {
    make_text(text, TEXT);
    for (int i = 0; i < COUNT(patterns); i++) {
      Node *start = compile(patterns[i]);
      for (int at = 0, end; at < TEXT; at = end > at ? end : at + 1)
        if ((end = backtrack(start, at)) >= 0) absorb(end + marks[0] * marks[1]);
      absorb(count_match_ends(start));
    }
  }
  return finish("regex");
}

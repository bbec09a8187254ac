/* A chess program plays itself by alpha-beta search. It knows neither castling nor taking en passant. */
#include "bench.h"

enum { EMPTY, PAWN, KNIGHT, BISHOP, ROOK, QUEEN, KING, KIND = 7, BLACK = 8, OFF_BOARD = 0x88, MATE = 30000, MOST_MOVES = 220 };

typedef struct {
  uint8_t from, to, piece, taken;
  int16_t promise;
} Move;

/* A square is 16 times its rank plus its file. */
static uint8_t board[128], kings[2];
static uint16_t history[16][128];
static int side, positions;
static Move chosen;

static const int worth[] = {0, 100, 310, 325, 500, 950, 0};
static const int8_t directions[][9] = {
    [KNIGHT] = {14, 18, 31, 33, -14, -18, -31, -33}, [BISHOP] = {15, 17, -15, -17}, [ROOK] = {1, 16, -1, -16},
    [QUEEN] = {1, 15, 16, 17, -1, -15, -16, -17},    [KING] = {1, 15, 16, 17, -1, -15, -16, -17}};

static int slides(int kind) { return kind >= BISHOP && kind <= QUEEN; }
static int forward(int colour) { return colour ? -16 : 16; }
static int holds(int square, int piece) { return !(square & OFF_BOARD) && board[square] == piece; }

static void set_up(void) {
  static const uint8_t back[] = {ROOK, KNIGHT, BISHOP, QUEEN, KING, BISHOP, KNIGHT, ROOK};
  memset(board, EMPTY, sizeof board);
  memset(history, 0, sizeof history);
  for (int file = 0; file < 8; file++) {
    board[file] = back[file], board[0x70 + file] = back[file] | BLACK;
    board[0x10 + file] = PAWN, board[0x60 + file] = PAWN | BLACK;
  }
  kings[0] = 0x04, kings[1] = 0x74, side = 0;
}

static int is_in_check(int colour) {
  int king = kings[colour / BLACK], enemy = colour ^ BLACK;
  if (holds(king + forward(colour) - 1, PAWN | enemy) || holds(king + forward(colour) + 1, PAWN | enemy)) return 1;
  for (int kind = KNIGHT; kind <= KING; kind++)
    for (const int8_t *step = directions[kind]; *step; step++) {
      int square = king + *step;
      while (slides(kind) && holds(square, EMPTY)) square += *step;
      if (holds(square, kind | enemy)) return 1;
    }
  return 0;
}

static Move *add_move(Move *list, int from, int to) {
  int piece = board[from], taken = board[to];
  *list = (Move){from, to, piece, taken, taken ? 2000 + worth[taken & KIND] - (piece & KIND) : history[piece][to] % 2000};
  return list + 1;
}

static Move *list_moves(Move *list, int captures_only) {
  for (int from = 0; from < 128; from = (from + 9) & ~8) {
    int kind = board[from] & KIND, ahead = from + forward(side);
    if (!kind || (board[from] & BLACK) != side) continue;
    if (kind == PAWN) {
      for (int to = ahead - 1; to <= ahead + 1; to += 2)
        if (!(to & OFF_BOARD) && board[to] && (board[to] & BLACK) != side) list = add_move(list, from, to);
      if (captures_only || board[ahead]) continue;
      list = add_move(list, from, ahead);
      if (from / 16 == (side ? 6 : 1) && !board[ahead + forward(side)]) list = add_move(list, from, ahead + forward(side));
    }
    for (const int8_t *step = directions[kind]; *step; step++)
      for (int to = from + *step; !(to & OFF_BOARD); to += *step) {
        if (board[to] ? (board[to] & BLACK) != side : !captures_only) list = add_move(list, from, to);
        if (board[to] || !slides(kind)) break;
      }
  }
  return list;
}

static void play(const Move *move) {
  int promotes = (move->piece & KIND) == PAWN && move->to / 16 % 7 == 0;
  board[move->to] = promotes ? QUEEN | side : move->piece;
  board[move->from] = EMPTY;
  if ((move->piece & KIND) == KING) kings[side / BLACK] = move->to;
  side ^= BLACK;
}

static void take_back(const Move *move) {
  side ^= BLACK;
  board[move->from] = move->piece;
  board[move->to] = move->taken;
  if ((move->piece & KIND) == KING) kings[side / BLACK] = move->from;
}

static int evaluate(void) {
  int total = 0;
  for (int square = 0; square < 128; square = (square + 9) & ~8) {
    if (!board[square]) continue;
    int colour = board[square] & BLACK, score = worth[board[square] & KIND], rank = colour ? 7 - square / 16 : square / 16;
    int centre = 14 - abs(2 * rank - 7) - abs(2 * (square & 7) - 7);
    switch (board[square] & KIND) {
    case PAWN: score += rank * rank + centre - 12 * holds(square + forward(colour), board[square]); break;
    case KNIGHT: score += 4 * centre; break;
    case BISHOP: score += 2 * centre - (rank == 0 ? 10 : 0); break;
    case ROOK: score += rank == 6 ? 20 : 5 * holds(square + forward(colour), EMPTY); break;
    case QUEEN: score += centre; break;
    case KING: score += 9 * holds(square + forward(colour), PAWN | colour) - 3 * centre; break;
    }
    total += colour == side ? score : -score;
  }
  return total;
}

static int search(int depth, int ply, int alpha, int beta) {
  positions++;
  if (depth <= 0) {
    int standing = evaluate();
    if (standing >= beta || depth < -3) return standing;
    if (standing > alpha) alpha = standing;
  }
  Move moves[MOST_MOVES], *end = list_moves(moves, depth <= 0);
  while (end > moves && alpha < beta) {
    Move *best = moves;
    for (Move *other = moves; other < end; other++)
      if (other->promise > best->promise) best = other;
    Move move = *best;
    *best = *--end;
    play(&move);
    int score = is_in_check(side ^ BLACK) ? -MATE : -search(depth - 1, ply + 1, -beta, -alpha);
    take_back(&move);
    if (score <= alpha) continue;
    alpha = score;
    if (depth > 0) history[move.piece][move.to] += depth * depth;
    if (ply == 0) chosen = move;
  }
  return alpha;
}

int main(void) {
  set_up();
  for (int round = 0; round < ROUNDS; round++) {
    int score = search(2 + round % 2, 0, -MATE, MATE);
    absorb(score + positions);
    if (score == -MATE || round % 41 == 40) set_up();
    else play(&chosen);
  }
  return finish("chess");
}

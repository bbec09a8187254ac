/* A controller as a model-based code generator writes it: parallel regions, each a switch over states with guarded transitions. */
#include "bench.h"

enum { SIGNALS = 32, QUEUE = 16, EVENTS = 8 };

typedef struct {
  uint8_t state[16], queue[QUEUE], head, tail;
  uint16_t ticks[16];
  int16_t input[SIGNALS];
  int32_t output[SIGNALS];
  uint32_t flags;
} Chart;

static void send(Chart *chart, int event) {
  if ((uint8_t)(chart->tail - chart->head) < QUEUE) chart->queue[chart->tail++ % QUEUE] = event;
}

static int32_t saturate(int32_t value) { return value > 9999 ? 9999 : value < -9999 ? -9999 : value; }

/* Defines step(). ../statechart.ts writes it. */
#include "statechart.h"

int main(void) {
  static Chart chart;
  for (int round = 0; round < ROUNDS; round++) {
    for (int tick = 0; tick < 100; tick++) {
      uint32_t bits = next_random();
      chart.input[bits % SIGNALS] = (int)(bits >> 8 & 255) - 128;
      step(&chart, chart.head != chart.tail && tick % 2 ? chart.queue[chart.head++ % QUEUE] : (bits >> 16) % EVENTS);
    }
    for (int i = 0; i < SIGNALS; i++) absorb(chart.output[i] + chart.flags);
  }
  return finish("statechart");
}

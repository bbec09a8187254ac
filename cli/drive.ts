import type { Simulator } from '../api/index.js';
import {
  forgetCtrlC,
  isCtrlCPressed,
  listenForCtrlC,
  listenWhileWaiting,
  stopListening,
} from '../runtime/node/ctrl-c.js';
import type { NodeIo } from '../runtime/node/io.js';
import { grouped } from '../runtime/tools/text/statistics.js';

/** As a shell reports a process that Ctrl-C has ended. */
export const INTERRUPTED_STATUS = 130;

const FIRST_SLICE_CYCLES = 2_000_000;
const SLICE_MILLISECONDS = 250;
/** A slice is planned in cycles, and is cut short once its code turns out to be slower than the last one's. */
const OVERDUE_MILLISECONDS = 400;
const MOST_GROWTH = 16;
const QUIET_MILLISECONDS = 2000;
/** Listening for Ctrl-C takes a thread, which the shortest runs do without. */
const DEAF_MILLISECONDS = 10;

/** Runs for at most this many cycles. It gives `limit` if there is more to do, and may give that early. */
export type Advance<Outcome> = (cycles: number) => Outcome | 'limit';

/** Runs in slices until Ctrl-C. Between them output is flushed, progress is shown and the event loop has a turn. */
export async function drive<Outcome>(
  simulator: Simulator,
  io: NodeIo,
  limit: number,
  advance: Advance<Outcome>,
): Promise<Outcome | 'limit' | 'interrupted'> {
  const start = performance.now();
  let sliceStart = start;
  let shownAt = start + QUIET_MILLISECONDS - SLICE_MILLISECONDS / 2;
  forgetCtrlC();
  io.onWait = listenWhileWaiting;
  simulator.core.shouldStop = (): boolean => {
    const now = performance.now();
    if (now - start > DEAF_MILLISECONDS) listenForCtrlC();
    return now - sliceStart > OVERDUE_MILLISECONDS || isCtrlCPressed();
  };
  try {
    for (let slice = FIRST_SLICE_CYCLES; !isCtrlCPressed(); sliceStart = performance.now()) {
      const cyclesBefore = simulator.cycles;
      const outcome = advance(Math.min(slice, limit - simulator.cycles));
      const isOver = outcome !== 'limit' || simulator.cycles >= limit;
      if (!isOver) listenForCtrlC();
      io.flush();
      if (isOver) return outcome;
      const now = performance.now();
      const done = Math.max(simulator.cycles - cyclesBefore, 1);
      slice = Math.ceil(done * Math.min(MOST_GROWTH, SLICE_MILLISECONDS / (now - sliceStart)));
      if (now - shownAt > SLICE_MILLISECONDS / 2) {
        io.showProgress(`${grouped(simulator.cycles)} cycles, ${(done / (now - sliceStart) / 1000).toFixed(1)} MHz`);
        shownAt = now;
      }
      await new Promise(setImmediate);
    }
    return 'interrupted';
  } finally {
    simulator.core.shouldStop = io.onWait = undefined;
    io.showProgress('');
    stopListening();
  }
}

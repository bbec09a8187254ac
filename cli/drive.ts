import type { NodeIo } from '../runtime/node/io.js';
import type { Simulator } from '../api/index.js';
import { grouped } from '../runtime/tools/text/statistics.js';

const FIRST_SLICE_CYCLES = 2_000_000;
const SLICE_MILLISECONDS = 250;
const MOST_GROWTH = 16;
const QUIET_MILLISECONDS = 2000;

/** Runs for at most this many cycles. It gives `limit` if there is more to do, and may give that early. */
export type Advance<Outcome> = (cycles: number) => Outcome | 'limit';

/** Runs in slices, between which output is flushed, progress is shown and Ctrl-C is heard. */
export async function drive<Outcome>(
  simulator: Simulator,
  io: NodeIo,
  limit: number,
  advance: Advance<Outcome>,
): Promise<Outcome | 'limit' | 'interrupted'> {
  const start = performance.now();
  let interrupted = false;
  const interrupt = (): void => void (interrupted = true);
  // A read that is waiting cannot see the flag, so during one Ctrl-C ends the process as usual.
  io.onWait = (): void => void process.off('SIGINT', interrupt);
  let shownAt = start + QUIET_MILLISECONDS - SLICE_MILLISECONDS / 2;
  try {
    for (let slice = FIRST_SLICE_CYCLES; !interrupted;) {
      const [sliceStart, cyclesBefore] = [performance.now(), simulator.cycles];
      const outcome = advance(Math.min(slice, limit - simulator.cycles));
      io.flush();
      if (outcome !== 'limit' || simulator.cycles >= limit) return outcome;
      const now = performance.now();
      const done = Math.max(simulator.cycles - cyclesBefore, 1);
      slice = Math.ceil(done * Math.min(MOST_GROWTH, SLICE_MILLISECONDS / (now - sliceStart)));
      if (now - shownAt > SLICE_MILLISECONDS / 2) {
        io.showProgress(`${grouped(simulator.cycles)} cycles, ${(done / (now - sliceStart) / 1000).toFixed(1)} MHz`);
        shownAt = now;
      }
      if (!process.listeners('SIGINT').includes(interrupt)) process.on('SIGINT', interrupt);
      await new Promise(setImmediate);
    }
    return 'interrupted';
  } finally {
    io.showProgress('');
    process.off('SIGINT', interrupt);
  }
}

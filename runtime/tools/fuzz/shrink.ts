import { END_LABEL, type Trial } from './trial.js';

/** Takes out whatever it can while `stillFails` holds: lines, instructions of bundles, starting values and stops. */
export function shrink(trial: Trial, stillFails: (trial: Trial) => boolean): Trial {
  let best = trial;
  const offer = (change: Partial<Trial>): boolean => {
    const candidate = { ...best, ...change };
    if (!stillFails(candidate)) return false;
    best = candidate;
    return true;
  };
  for (let before: Trial | undefined; before !== best;) {
    before = best;
    if (best.data !== undefined) offer({ data: undefined });
    thin(Object.entries(best.options), (options) => offer({ options: Object.fromEntries(options) }));
    thin(best.registers, (registers) => offer({ registers }));
    thin(best.stops, (stops) => stops.length > 0 && offer({ stops }));
    // Labels stay for now, so that a run of lines can go whatever points into it.
    const lines = best.lines;
    const isLabel = (index: number): boolean => lines[index][0].endsWith(':');
    const code = [...lines.keys()].filter((index) => !isLabel(index));
    thin(code, (kept) => offer({ lines: lines.filter((_, index) => isLabel(index) || kept.includes(index)) }));
    best.lines.forEach((line, index) => {
      thin(line, (kept) => kept.length > 0 && offer({ lines: best.lines.with(index, kept) }));
    });
  }
  thin(best.lines, (lines) => lines.some(([text]) => text === `${END_LABEL}:`) && offer({ lines }));
  return best;
}

/** Offers `items` with a slice cut out, for ever shorter slices. A cut stays if `offer` accepts it. */
function thin<T>(items: readonly T[], offer: (kept: readonly T[]) => boolean): void {
  for (let length = items.length; length > 0; length >>= 1) {
    for (let start = 0; start < items.length;) {
      const kept = items.toSpliced(start, length);
      if (offer(kept)) items = kept;
      else start += length;
    }
  }
}

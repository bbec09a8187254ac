let gauge = (): number => 0;

/** A host that can tell how full JavaScript's heap is, from 0 to 1, says so here. */
export function setHeapGauge(fullness: () => number): void {
  gauge = fullness;
}

/** V8 ends the process when its heap runs out, so work that keeps much must ask, and stop while it still can. */
export function isHeapNearlyFull(): boolean {
  return gauge() > 0.85;
}

let test = (): boolean => false;

/** For a host that can see how full JavaScript's heap is. */
export function setHeapTest(isNearlyFull: () => boolean): void {
  test = isNearlyFull;
}

/** V8 ends the process when its heap runs out, so work that keeps much must ask, and stop while it still can. */
export function isHeapNearlyFull(): boolean {
  return test();
}

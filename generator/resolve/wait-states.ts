import type { WaitStatesSpec } from '../../runtime/contract/spec.js';
import type { Element } from '../description/element.js';
import { childrenNamed, placeOf } from '../description/read.js';
import type { StallCauses } from './hardware.js';
import type { Checker } from './names.js';

const ACCESSES = ['fetch', 'load', 'store'];
const MOST_RANGES = 64;
const MOST_WAIT_STATES = 1000;

/** The ranges of a memory of `size` units. One that costs nothing only declares its cause. */
export function readWaitStates(memory: Element, size: number, causes: StallCauses, checker: Checker): WaitStatesSpec[] {
  const { diagnostics } = checker;
  const elements = childrenNamed(memory, 'waitStates');
  if (elements.length > MOST_RANGES)
    diagnostics.error(`a memory has at most ${MOST_RANGES} <waitStates>`, elements[MOST_RANGES].place);
  const ranges: WaitStatesSpec[] = [];
  for (const element of elements.slice(0, MOST_RANGES)) {
    const first = checker.ranged(element, 'from', 0, size - 1)!;
    const last = checker.ranged(element, 'to', first, size - 1)!;
    const [fetch, load, store] = ACCESSES.map((name) => checker.ranged(element, name, 0, MOST_WAIT_STATES) ?? 0);
    if (!ACCESSES.some((name) => element.attributes.has(name)))
      diagnostics.error('<waitStates> needs `fetch`, `load` or `store`', element.place);
    const overlapped = ranges.findIndex((other) => first <= other.last && other.first <= last);
    if (overlapped >= 0) {
      const note = { message: 'the other is here', place: elements[overlapped].place };
      diagnostics.error('this range overlaps another', placeOf(element, 'from'), note);
    }
    ranges.push({ first, last, fetch, load, store, cause: causes.of(element) });
  }
  return ranges.filter(({ fetch, load, store }) => fetch + load + store > 0);
}

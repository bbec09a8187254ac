import type { Execution } from '../../engines/core/execution.js';
import type { CyclePicture } from '../../engines/core/picture.js';
import { Probe } from '../../engines/core/probe.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import type { Names } from '../trace/names.js';

/** Some of the cycles between two retirements, and why they passed. */
export interface Wait {
  readonly cycles: number;
  readonly reason: string;
}

/** The cycles that are watched on each side, to see the later instruction from its fetch to its last stall. */
const MARGIN_CYCLES = 4096;

/**
 * Why an instruction retired more than a cycle after the one before. `simulator` is a fresh run of the same program,
 * since pictures of the whole run would make it several times slower.
 */
export function explainWaits(simulator: Simulator, names: Names, before: Execution, late: Execution): Wait[] {
  const { pictures, id } = watch(simulator, before, late);
  const { kind } = simulator.machine.spec.pipeline;
  const own = pictures.flatMap(({ instructions }) => instructions.filter((picture) => picture.id === id));
  // An exposed pipeline may freeze for an instruction long after younger ones have issued.
  const isOwn = ({ cycle, frozenBy }: CyclePicture): boolean =>
    frozenBy === undefined || kind === 'interlocked'
      ? cycle > before.cycle && cycle < late.cycle
      : frozenBy >= id && frozenBy < id + late.bundle.instructions.length;
  const freezes = pictures.filter((picture) => picture.frozen && isOwn(picture));
  const reasons = [
    // The cycles of a jump are what is left over, since the instruction spends most of them being fetched.
    ...own.flatMap((picture) => (picture.cause === 'branch' ? [] : (names.delay(picture) ?? []))),
    ...freezes.map(({ frozen }) => (frozen === 'busy' ? 'takes its own cost' : `stalls (${frozen})`)),
  ];
  const cycles = new Map<string, number>();
  for (const reason of reasons) cycles.set(reason, (cycles.get(reason) ?? 0) + 1);
  const rest = late.retiresIn - before.retiresIn - 1 - reasons.length;
  const first = kind === 'interlocked' ? redirectBy(before, late) : 'follows idle cycles';
  return [
    ...(rest > 0 ? [{ cycles: rest, reason: `${first} at ${names.executed(before)}` }] : []),
    ...[...cycles].map(([reason, count]) => ({ cycles: count, reason })),
  ];
}

/** The cycles around two instructions, and the id that the later one has in them. */
function watch(simulator: Simulator, before: Execution, late: Execution): { pictures: CyclePicture[]; id: number } {
  simulator.run(Math.max(before.cycle - MARGIN_CYCLES, 0));
  const pictures: CyclePicture[] = [];
  let id = NaN;
  const probe = Probe.of(simulator.core);
  const endings = [
    probe.observe((picture) => pictures.push(picture)),
    probe.listen(({ id: own, cycle, bundle, slot }) => {
      if (cycle === late.cycle && bundle.address === late.bundle.address && slot === late.slot) id = own;
    }),
  ];
  simulator.run(late.retiresIn + MARGIN_CYCLES - simulator.cycles);
  for (const end of endings) end();
  return { pictures, id };
}

function redirectBy(before: Execution, next: Execution): string {
  if (before.faults) return 'follows the trap';
  const guess = before.prediction;
  if (guess) return `follows the ${guess.wrong ? 'mispredicted' : 'predicted'} branch`;
  const jumped = before.bundle.mayJump || next.bundle.address !== before.bundle.nextPc;
  if (!jumped) return 'follows the instruction';
  return before.bundle.mayJump ? 'follows the jump' : "follows a jump's delay slot";
}

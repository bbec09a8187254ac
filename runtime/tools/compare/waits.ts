import type { Execution } from '../../engines/core/execution.js';
import { Probe, type CyclePicture, type InstructionPicture } from '../../engines/core/probe.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import type { Names } from '../trace/names.js';

/** Some of the cycles between two retirements, and why they passed. */
export interface Wait {
  readonly cycles: number;
  readonly reason: string;
}

/** The cycles that are watched before the earlier instruction, to see the later one from its fetch on. */
const RUN_UP_CYCLES = 4096;

/**
 * Why an instruction retired more than a cycle after the one before. `simulator` is a fresh run of the same program,
 * since pictures of the whole run would make it several times slower.
 */
export function explainWaits(simulator: Simulator, names: Names, before: Execution, late: Execution): Wait[] {
  const { pictures, twins } = watch(simulator, before, late);
  const [earlier, own] = twins.map((twin) =>
    pictures.flatMap(({ instructions }) => instructions.filter(({ id }) => id === twin?.id)),
  );
  const { kind } = simulator.machine.spec.pipeline;
  const reasons = [
    ...own.flatMap((picture) => names.delay(picture) ?? []),
    ...pictures.flatMap(({ cycle, frozen, frozenBy }) => {
      const isOwn =
        frozenBy === undefined
          ? cycle > before.cycle && cycle < late.cycle
          : twins[1] && frozenBy >= twins[1].id && frozenBy < twins[1].id + late.bundle.instructions.length;
      if (!frozen || !isOwn) return [];
      return frozen === 'busy' ? 'takes its own cost' : `stalls (${frozen})`;
    }),
  ];
  const cycles = new Map<string, number>();
  for (const reason of reasons) cycles.set(reason, (cycles.get(reason) ?? 0) + 1);
  const rest = late.retiresIn - before.retiresIn - 1 - reasons.length;
  const first = kind === 'interlocked' ? redirectBy(before, earlier, late) : 'follows idle cycles';
  return [
    ...(rest > 0 ? [{ cycles: rest, reason: `${first} at ${names.executed(before)}` }] : []),
    ...[...cycles].map(([reason, count]) => ({ cycles: count, reason })),
  ];
}

/** The cycles around two instructions, and those instructions as this run knows them. */
function watch(
  simulator: Simulator,
  ...wanted: [Execution, Execution]
): { pictures: CyclePicture[]; twins: (Execution | undefined)[] } {
  simulator.run(Math.max(wanted[0].cycle - RUN_UP_CYCLES, 0));
  const pictures: CyclePicture[] = [];
  const executions: Execution[] = [];
  const probe = Probe.of(simulator.core);
  const endings = [probe.listen((it) => executions.push(it)), probe.observe((it) => pictures.push(it))];
  simulator.run(wanted[1].retiresIn + RUN_UP_CYCLES - simulator.cycles);
  for (const end of endings) end();
  const twins = wanted.map(({ cycle, bundle, slot }) =>
    executions.find((it) => it.cycle === cycle && it.bundle.address === bundle.address && it.slot === slot),
  );
  return { pictures, twins };
}

function redirectBy(before: Execution, pictures: readonly InstructionPicture[], next: Execution): string {
  if (before.faults) return 'follows the trap';
  const guess = pictures.findLast(({ prediction }) => prediction?.wrong !== undefined)?.prediction;
  if (guess) return `follows the ${guess.wrong ? 'mispredicted' : 'predicted'} branch`;
  const jumped = before.bundle.mayJump || next.bundle.address !== before.bundle.nextPc;
  if (!jumped) return 'follows the instruction';
  return before.bundle.mayJump ? 'follows the jump' : "follows a jump's delay slot";
}

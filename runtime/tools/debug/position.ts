// Where a stopped run is, as a debugger sees it: after every instruction before the program counter.
import { InterlockedInterpreter } from '../../engines/reference/interlocked.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import type { PendingJump } from '../../engines/core/control-flow.js';

/** The run has stopped just before the bundle at its program counter, so that a step runs that bundle and no other. */
export function isAligned({ core, staged }: Simulator): boolean {
  return core.stops.passed || core.cycles === 0 || isMidCycle(staged);
}

export function isMidCycle(staged: Simulator['staged']): boolean {
  return staged instanceof InterlockedInterpreter && staged.paused;
}

/** The instructions before the program counter that have yet to retire from an interlocked pipeline. */
function retiring({ staged }: Simulator): InterlockedInterpreter['flights'] {
  return staged instanceof InterlockedInterpreter && staged.paused ? staged.flights.filter((it) => it.settled) : [];
}

/** What `cycles()` and `instructions()` would give the instruction at the program counter. */
export function countsBefore(simulator: Simulator): { cycles: number; instructions: number } {
  const { core } = simulator;
  const older = retiring(simulator);
  const frozen = older.flatMap(({ stalls }) => stalls).reduce((sum, stall) => sum + stall.cycles, 0);
  return {
    cycles: core.cycles + core.frozenCycles + (core.timing.enabled ? frozen : older.length),
    instructions: core.countInstructions() + older.filter(({ abandoned }) => !abandoned).length,
  };
}

export interface ControlFlow {
  /** How many calls are open. It needs the `profile` option. */
  readonly depth: number;
  /** The jumps whose delay slots are still to come. */
  readonly pending: readonly PendingJump[];
}

/** The shared state learns of a jump only when its last delay slot retires, so this looks ahead. */
export function controlFlow(simulator: Simulator): ControlFlow {
  const { core } = simulator;
  let depth = core.calls?.depth ?? 0;
  let pending: readonly PendingJump[] = core.flow.jumps;
  for (const flight of retiring(simulator)) {
    const all = [...pending.map((jump) => ({ ...jump, after: jump.after - 1 })), ...flight.jumps];
    const landed = all.findLast(({ after }) => after <= 0);
    pending = all.filter(({ after }) => after > 0);
    if (landed?.kind === 'return') depth = Math.max(depth - 1, 0);
    else if (landed && isCall(simulator, landed, flight.nextPc)) depth++;
  }
  return { depth, pending };
}

function isCall(simulator: Simulator, { kind, target }: PendingJump, skipped: number): boolean {
  const { pipeline, registers } = simulator.machine.spec;
  const link = pipeline.linkRegister === undefined ? undefined : registers[pipeline.linkRegister].name;
  return target !== skipped && (kind === 'call' || (!!link && simulator.readRegister(link) === BigInt(skipped)));
}

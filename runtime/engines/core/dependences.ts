import type { RegisterAccess } from '../../contract/spec.js';
import type { Core } from './core.js';
import type { Flight } from './flight.js';
import type { Dependence, InstructionPicture } from './picture.js';

/** An interlocked pipeline's flight knows what the scoreboard held for each of its results before it issued. */
type IssuedFlight = Flight & { readonly readyBefore?: readonly number[] };

/** An instruction that writes some cell. */
interface Writer extends Omit<Dependence, 'register'> {
  /** When the cell would have been ready without it. */
  readonly readyBefore: number;
}

/** Works out which older instructions the operands of one come from, and which it waits for. */
export class Dependences {
  /** By cell: the last writer to retire, and before it the one that set the time which that found. */
  private readonly retiredWriters = new Map<number, Writer[]>();

  constructor(
    private readonly core: Core,
    /** The instructions of the present cycle, oldest first. */
    private readonly pictures: ReadonlyMap<Flight, InstructionPicture>,
  ) {}

  clear(): void {
    this.retiredWriters.clear();
  }

  retired({ site, readyBefore: times }: IssuedFlight, { id, pc }: InstructionPicture): void {
    const { gives } = site.interlocks;
    for (let i = 0; i < gives.length; i += 2) {
      if (positionOf(gives[i], gives) !== i / 2) continue;
      const writer = { id, pc, readyBefore: times?.[i / 2] ?? -Infinity };
      const slower = this.retiredWriters.get(gives[i])?.findLast(({ readyBefore }) => readyBefore < writer.readyBefore);
      this.retiredWriters.set(gives[i], slower ? [slower, writer] : [writer]);
    }
  }

  /** The operands that it reads in this stage from instructions that are still in flight. */
  forwardedTo(flight: Flight, stage: number): Dependence[] {
    const { kind, issueStage, forwarding } = this.core.machine.spec.pipeline;
    if (kind !== 'interlocked' || !forwarding || stage < issueStage) return [];
    const { specs, cellsOf } = this.core.registers.layout;
    return registersRead(flight, (read) => read.stage === stage).flatMap((register) => {
      const writer = this.writersInFlight(flight, cellsOf[register]).at(-1);
      return writer ? [dependence(specs[register].name, writer)] : [];
    });
  }

  /**
   * The operands that are ready last. A reader waits for every write that is in flight, so the one to blame is that
   * which ends last, even where a younger one gives the value.
   */
  awaitedBy(flight: Flight): Dependence[] {
    const { specs, cellsOf } = this.core.registers.layout;
    const late = this.latestCells(flight);
    return registersRead(flight, () => true).flatMap((register) => {
      const cell = cellsOf[register].find((it) => late.includes(it));
      if (cell === undefined) return [];
      const readyAt = this.core.timing.clock.scoreboard.readyAt[cell];
      const writers = [...(this.retiredWriters.get(cell) ?? []), ...this.writersInFlight(flight, [cell])];
      const writer = writers.findLast(({ readyBefore }) => readyBefore < readyAt);
      return writer ? [dependence(specs[register].name, writer)] : [];
    });
  }

  /** The cells that keep it from issuing for longest. */
  private latestCells({ site }: Flight): number[] {
    const { readyAt, phases } = this.core.timing.clock.scoreboard;
    const { needs } = site.interlocks;
    const cells = needs.filter((_, i) => i % 2 === 0);
    const ticks = cells.map((cell, i) => Math.ceil((readyAt[cell] - needs[2 * i + 1]) / phases));
    const latest = Math.max(...ticks);
    return cells.filter((_, i) => ticks[i] === latest);
  }

  /** Those before `reader` that write any of the cells, oldest first. */
  private writersInFlight(reader: Flight, cells: readonly number[]): Writer[] {
    const writers: Writer[] = [];
    for (const [flight, { id, pc, stage, status }] of this.pictures) {
      if (flight === reader) break;
      const { site, readyBefore }: IssuedFlight = flight;
      const position = cells.map((cell) => positionOf(cell, site.interlocks.gives)).find((found) => found >= 0);
      if (status !== 'squashed' && position !== undefined)
        writers.push({ id, pc, stage, readyBefore: readyBefore?.[position] ?? -Infinity });
    }
    return writers;
  }
}

function registersRead({ instruction, operands }: Flight, wanted: (read: RegisterAccess) => boolean): number[] {
  const reads = instruction.spec.reads.filter(wanted);
  return [...new Set(reads.map(({ register, operand }) => register ?? operands[operand!]))];
}

/** Which of the pairs of a cell and a time is the first with this cell, or -1. */
function positionOf(cell: number, pairs: readonly number[]): number {
  for (let i = 0; i < pairs.length; i += 2) if (pairs[i] === cell) return i / 2;
  return -1;
}

function dependence(register: string, { id, pc, stage }: Writer): Dependence {
  return { register, id, pc, stage };
}

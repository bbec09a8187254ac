import { listOfObjects } from '../../base/lists.js';
import type { ProgramImage } from '../../contract/image.js';
import type { Machine } from '../../contract/machine.js';
import { expectedEnd } from '../../host/layout.js';
import { Arena } from '../../state/arena.js';
import { CallTree } from '../../state/call-tree.js';
import { GuestMemory } from '../../state/memory.js';
import { RegisterFile, RegisterLayout } from '../../state/registers.js';
import { Timing, type TimingOptions } from '../../timing/timing.js';
import { ControlFlow, type PendingJump } from './control-flow.js';
import { Detours } from './detour.js';
import { Prediction } from './prediction.js';
import type { Probe } from './probe.js';
import type { Site } from './site.js';
import { Sites } from './sites.js';
import { Stops } from './stops.js';

export interface CoreOptions extends TimingOptions {
  /** Follows calls and returns, for cycles by function with callees. */
  readonly profile?: boolean;
}

export interface Fault {
  readonly kind: string;
  readonly pc: number;
  readonly address: number;
}

export type Ending =
  { readonly stop: 'exit'; readonly status: number } | { readonly stop: 'fault'; readonly fault: Fault };

export interface Freeze {
  readonly site: Site;
  readonly cause: number;
  cycles: number;
}

/** Clearing more than this takes longer than making a new arena. */
const MOST_BYTES_TO_CLEAR = 256 << 20;

/** The state that every engine shares. On an interlocked machine it is the state after the last retired instruction. */
export class Core {
  readonly arena: Arena;
  readonly registers: RegisterFile;
  readonly memories: readonly GuestMemory[];
  readonly code: Sites;
  readonly timing: Timing;
  readonly flow: ControlFlow;
  readonly prediction: Prediction | undefined;
  readonly calls: CallTree | undefined;
  readonly stops: Stops;
  readonly detours = new Detours();
  /** Set while someone watches each cycle. */
  probe: Probe | undefined = undefined;

  cycles = 0;
  /** Every engine stops when `cycles` reaches this. */
  limit = Infinity;
  /** Before this cycle, the stage-by-stage interpreter hands over to no faster engine. */
  handsOverFrom = 0;
  /** Lets the user cut a run short, as if it had come to its limit. It is asked often, however slow the guest's code. */
  shouldStop: (() => boolean) | undefined = undefined;
  private unaskedTurns = 0;
  /** Stalls of the whole pipeline that have yet to pass. */
  readonly freezes = listOfObjects<Freeze>();
  /** Set once the run has stopped for good. */
  ending: Ending | undefined = undefined;
  /** Interlocked: the jumps that were pending when the run ended in a delay slot, for a debugger that goes on. */
  jumpsAtEnding: readonly PendingJump[] = [];
  /** How often an interpreter has given the guest `instructions()`. */
  instructionCountReads = 0;
  /** Brings the sites' counts up to date with what compiled code has counted. */
  gatherCounts: () => void = () => undefined;

  constructor(
    readonly machine: Machine,
    readonly image: ProgramImage,
    options: CoreOptions,
  ) {
    const { spec } = machine;
    const layout = RegisterLayout.of(spec);
    const arena = (this.arena = new Arena(spec, () => expectedEnd(machine, image)));
    this.registers = new RegisterFile(layout, arena.buffer);
    this.memories = spec.memories.map((memory, index) => new GuestMemory(memory, arena, arena.places[index]));
    this.code = new Sites(machine, this.memories[spec.codeMemory], image.bundles);
    this.timing = new Timing(machine, arena.buffer, options);
    this.flow = new ControlFlow(image.entry, this.registers, spec.pipeline.linkRegister, this.timing);
    this.prediction = this.timing.predictor && new Prediction(this, this.timing.predictor);
    this.calls = options.profile ? new CallTree(arena.buffer, image.entry) : undefined;
    this.stops = new Stops(this.code);
  }

  stopIfAsked(): void {
    if (this.shouldStop?.()) this.limit = Math.min(this.limit, this.cycles);
  }

  /** For a loop that turns once in `cycles` cycles. */
  stopIfAskedNowAndThen(cycles = 1): void {
    if ((this.unaskedTurns += cycles) < 4096) return;
    this.unaskedTurns = 0;
    this.stopIfAsked();
  }

  freeze(site: Site, cause: number, cycles: number): void {
    if (cycles > 0) this.freezes.push({ site, cause, cycles });
  }

  get frozenCycles(): number {
    let cycles = 0;
    for (const freeze of this.freezes) cycles += freeze.cycles;
    return cycles;
  }

  /** Lets frozen cycles pass, up to the limit. */
  thaw(): void {
    const { limit } = this;
    while (this.freezes.length > 0 && this.cycles < limit) {
      const freeze = this.freezes[0];
      const cycles = Math.min(freeze.cycles, limit - this.cycles);
      this.probe?.frozen(this.cycles, cycles, freeze.cause);
      this.cycles += cycles;
      freeze.site.counts.charge(freeze.cause, cycles);
      if ((freeze.cycles -= cycles) === 0) this.freezes.shift();
    }
  }

  /** Tells the profile of a jump whose target starts in `cycle`. */
  profileJump({ kind, target }: Pick<PendingJump, 'kind' | 'target'>, cycle: number): void {
    if (kind === 'call') this.calls?.call(target, cycle);
    else if (kind === 'return') this.calls?.return(cycle);
  }

  countInstructions(): number {
    this.gatherCounts();
    let count = 0;
    for (const site of this.code.all()) count += site.counts.issues * site.instructions.length;
    return count;
  }

  dispose(): void {
    if (this.memories.some(({ mappedBytes }) => mappedBytes > MOST_BYTES_TO_CLEAR)) return;
    this.registers.bytes.fill(0);
    for (const part of [...this.memories, this.timing.icache, this.timing.dcache]) part?.clear();
    this.arena.release();
  }
}

import { Stops } from './stops.js';
import type { JumpKind } from '../../contract/cpu.js';
import { listOfObjects } from '../reference/flight.js';
import type { Machine } from '../../contract/machine.js';
import type { Probe } from './probe.js';
import type { ProgramImage } from '../../contract/image.js';
import { Arena, CACHE_AREA } from '../../state/arena.js';
import { Cache, CACHE_BYTES, type CacheSpec } from '../../timing/cache.js';
import { CallTree } from '../../state/call-tree.js';
import { CodeStore, type Site } from '../../state/code.js';
import { InstructionBuffer, type HardwareLoop } from '../../timing/instruction-buffer.js';
import { GuestMemory } from '../../state/memory.js';
import { RegisterFile, RegisterLayout } from '../../state/registers.js';
import { Scoreboard } from '../../timing/scoreboard.js';

export interface CoreOptions {
  /** False counts no stalls. */
  readonly timing?: boolean;
  readonly icache?: CacheSpec;
  readonly dcache?: CacheSpec;
  /** Follows calls and returns, for cycles by function with callees. */
  readonly profile?: boolean;
}

export interface PendingJump {
  /** How many more bundles, or idle cycles, come before it lands. */
  after: number;
  readonly target: number;
  readonly kind: JumpKind;
  /** Interlocked: the cycles lost when it lands. */
  readonly penalty: number;
  readonly from: Site;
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

/** The first causes of an interlocked machine. */
export const DATA_STALL = 0;
export const BRANCH_STALL = 1;
/** Causes that any machine can meet. They follow its own, and the one for cycles that are no stall comes last. */
const COMMON_CAUSES = ['device', 'icache', 'dcache'];

/** Clearing more than this takes longer than making a new arena. */
const MOST_BYTES_TO_CLEAR = 256 << 20;

/** The state that every engine shares. On an interlocked machine it is the state after the last retired instruction. */
export class Core {
  readonly arena: Arena;
  readonly registers: RegisterFile;
  readonly memories: readonly GuestMemory[];
  readonly code: CodeStore;
  readonly scoreboard: Scoreboard;
  readonly timing: boolean;
  readonly buffer: InstructionBuffer | undefined;
  readonly icache: Cache | undefined;
  readonly dcache: Cache | undefined;
  readonly calls: CallTree | undefined;
  readonly causes: readonly string[];
  readonly deviceCause: number;
  /** Charged for an instruction's cost and for idle cycles. */
  readonly busyCause: number;
  private readonly linkRegister: number | undefined;
  /** Called when the bundle at an address is about to issue. */
  readonly hooks = new Map<number, () => void>();

  readonly stops = new Stops(this);
  /** Set while someone watches each cycle. */
  probe: Probe | undefined = undefined;

  cycles = 0;
  /** Every engine stops when `cycles` reaches this. */
  limit = Infinity;
  /** Interlocked: the tick in which the next instruction could issue. */
  tick = 0;
  pc: number;
  jumps = listOfObjects<PendingJump>();
  loops: HardwareLoop[] = [];
  /** How often the end of a hardware loop was reached. */
  loopTurns = 0;
  /** Cycles left in which nothing issues. */
  idle = 0;
  /** Stalls of the whole pipeline that have yet to pass. */
  readonly freezes = listOfObjects<Freeze>();
  /** The bundle that issued last. */
  last: Site | undefined = undefined;
  /** Set once the run has stopped for good. */
  ending: Ending | undefined = undefined;
  /** Interlocked: the jumps that were pending when the run ended in a delay slot, for a debugger that goes on. */
  jumpsAtEnding: readonly PendingJump[] = [];
  /** Brings the sites' counts up to date with what compiled code has counted. */
  gatherCounts: () => void = () => undefined;

  constructor(
    readonly machine: Machine,
    readonly image: ProgramImage,
    { timing = true, icache, dcache, profile }: CoreOptions,
  ) {
    const { spec } = machine;
    const layout = RegisterLayout.of(spec);
    const arena = (this.arena = new Arena(spec));
    this.registers = new RegisterFile(layout, arena.buffer);
    this.memories = spec.memories.map((memory, index) => new GuestMemory(memory, arena, arena.places[index]));
    this.causes = [...spec.stallCauses, ...COMMON_CAUSES];
    this.deviceCause = spec.stallCauses.length;
    this.busyCause = this.causes.length;
    this.code = new CodeStore(machine, layout, this.memories[spec.codeMemory], image.bundles);
    this.scoreboard = new Scoreboard(layout.cellCount, spec.pipeline.phases.length);
    this.timing = timing;
    this.linkRegister = spec.pipeline.linkRegister;
    this.buffer = timing && spec.instructionBuffer ? new InstructionBuffer(spec.instructionBuffer) : undefined;
    const cache = (wanted: CacheSpec | undefined, memory: number, index: number): Cache | undefined =>
      wanted &&
      new Cache(
        timing ? wanted : { ...wanted, missCycles: 0 },
        spec.memories[memory].unitBytes,
        arena.buffer,
        CACHE_AREA + index * CACHE_BYTES,
        this.deviceCause + 1 + index,
      );
    this.icache = cache(icache, spec.codeMemory, 0);
    this.dcache = cache(dcache, spec.dataMemory, 1);
    this.calls = profile ? new CallTree(arena.buffer, image.entry) : undefined;
    this.pc = image.entry;
  }

  charge(site: Site, cause: number, cycles: number): void {
    this.code.accountOf(site).charge(cause, cycles);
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
      this.charge(freeze.site, freeze.cause, cycles);
      if ((freeze.cycles -= cycles) === 0) this.freezes.shift();
    }
  }

  /** Counts one bundle or idle cycle off the pending jumps. */
  ageJumps(): void {
    for (const jump of this.jumps) jump.after--;
  }

  /** Takes the jumps that are due: the newest decides the target, and the dearest the penalty. */
  land(): PendingJump | undefined {
    const { jumps } = this;
    let landed: PendingJump | undefined;
    let kept = 0;
    for (const jump of jumps) {
      if (jump.after > 0) jumps[kept++] = jump;
      else landed = landed && landed.penalty > jump.penalty ? { ...jump, penalty: landed.penalty } : jump;
    }
    if (!landed) return undefined;
    while (jumps.length > kept) jumps.pop();
    return this.arrive(landed);
  }

  /** Takes one jump, and gives it with the kind that it turned out to have. */
  arrive(landed: PendingJump): PendingJump {
    const kind = this.noteLanding(landed.from, this.last!, this.pc, landed.target, landed.kind);
    this.pc = landed.target;
    this.idle = 0;
    this.buffer?.redirect();
    return kind === landed.kind ? landed : { ...landed, kind };
  }

  /** Learns from a jump that lands after `last`, in place of `skipped`. Gives the kind that it turned out to have. */
  noteLanding(from: Site, last: Site, skipped: number, target: number, kind: JumpKind): JumpKind {
    const { linkRegister } = this;
    if (linkRegister !== undefined && kind === 'jump' && this.registers.read(linkRegister) >>> 0 === skipped) {
      from.calls = true;
      kind = 'call';
    }
    from.noteTarget(target);
    last.landings++;
    // A call of the next bundle only reads the program counter.
    return target === skipped && kind === 'call' ? 'jump' : kind;
  }

  /** Tells the profile of a jump whose target starts in `cycle`. */
  profileJump({ kind, target }: Pick<PendingJump, 'kind' | 'target'>, cycle: number): void {
    if (kind === 'call') this.calls?.call(target, cycle);
    else if (kind === 'return') this.calls?.return(cycle);
  }

  /** At the end of a hardware loop, goes round again or leaves it. */
  turnLoops(): void {
    const { loops, registers } = this;
    while (loops.length > 0 && loops[loops.length - 1].end === this.pc) {
      const counter = registers.layout.firstLoopCount + loops.length - 1;
      const left = (registers.read(counter) - 1) >>> 0;
      registers.write(counter, left);
      this.loopTurns++;
      if (left === 0) loops.pop();
      else {
        this.pc = loops[loops.length - 1].start;
        this.buffer?.redirect();
      }
    }
  }

  countInstructions(): number {
    this.gatherCounts();
    let count = 0;
    for (const site of this.code.all()) count += site.issues * site.instructions.length;
    return count;
  }

  dispose(): void {
    if (this.memories.some(({ mappedBytes }) => mappedBytes > MOST_BYTES_TO_CLEAR)) return;
    this.registers.bytes.fill(0);
    for (const part of [...this.memories, this.icache, this.dcache]) part?.clear();
    this.arena.release();
  }
}

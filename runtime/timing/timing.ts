import type { Machine } from '../contract/machine.js';
import type { MachineSpec } from '../contract/spec.js';
import { CACHE_AREA, CACHE_BYTES } from '../state/arena.js';
import type { DecodedBundle } from '../state/decoded-bundle.js';
import { DataCache, InstructionCache, type Cache, type CacheSpec } from './cache.js';
import { InstructionBuffer } from './instruction-buffer.js';
import type { InterlockedBundle } from './interlocks.js';
import { IssueClock } from './issue.js';
import { PredictorUnit } from './predictor.js';
import { DataWaitStates, FetchWaitStates } from './wait-states.js';
import { fixedHolds } from './holds.js';
import { Ports } from './ports.js';
import type { Access, HardwareLoop, Stall, TimingUnit } from './unit.js';

export interface TimingOptions {
  /** False counts no stalls. */
  readonly timing?: boolean;
  readonly icache?: CacheSpec;
  readonly dcache?: CacheSpec;
}

/** Causes that any machine can meet. They follow its own, and the one for cycles that are no stall comes last. */
const COMMON_CAUSES = ['device', 'icache', 'dcache'];

/** More bytes than one instruction can plausibly access, to bound its cache misses. */
const MOST_ACCESSES = 64;

/** The timing units of one run. The engines tell it of each event, and it tells them what that costs. */
export class Timing {
  readonly enabled: boolean;
  readonly causes: readonly string[];
  readonly deviceCause: number;
  /** Charged for an instruction's cost and for idle cycles. */
  readonly busyCause: number;
  readonly clock: IssueClock;
  readonly buffer: InstructionBuffer | undefined;
  readonly icache: Cache | undefined;
  readonly dcache: Cache | undefined;
  readonly predictor: PredictorUnit | undefined;
  /** No instruction can retire by just counting a tick. */
  readonly watchesEachBundle: boolean;
  /** Some unit must hear of each fetch. */
  readonly watchesFetches: boolean;
  /** For each memory, whether some unit must hear of its accesses. */
  readonly watchesAccesses: readonly boolean[];
  /** The most that an instruction's hold and the units can add to it. */
  readonly mostUnforeseenCycles: number;
  private readonly fetchUnits: readonly TimingUnit[];
  private readonly accessUnits: readonly TimingUnit[];
  private readonly redirectUnits: readonly TimingUnit[];

  /** The caches lie in `arena`, where compiled code works on them too. */
  constructor(machine: Machine, arena: ArrayBuffer, { timing: enabled = true, icache, dcache }: TimingOptions) {
    const { stallCauses, memories, codeMemory, dataMemory, instructionBuffer } = machine.spec;
    this.enabled = enabled;
    this.causes = [...stallCauses, ...COMMON_CAUSES];
    this.deviceCause = stallCauses.length;
    this.busyCause = this.causes.length;
    this.clock = new IssueClock(machine, enabled);
    this.buffer = enabled && instructionBuffer ? new InstructionBuffer(instructionBuffer) : undefined;
    const cache = (
      Kind: typeof DataCache | typeof InstructionCache,
      spec: CacheSpec,
      memory: number,
      index: number,
    ): Cache => {
      const [base, cause] = [CACHE_AREA + index * CACHE_BYTES, this.deviceCause + 1 + index];
      return new Kind(
        enabled ? spec : { ...spec, missCycles: 0 },
        memory,
        memories[memory].unitBytes,
        arena,
        base,
        cause,
      );
    };
    this.icache = icache && cache(InstructionCache, icache, codeMemory, 0);
    this.dcache = dcache && cache(DataCache, dcache, dataMemory, 1);
    this.predictor = enabled && machine.spec.predictor ? new PredictorUnit(machine, arena) : undefined;
    const ofMemories = memories.map((_, memory) => (enabled ? memoryUnits(machine.spec, memory) : []));
    const ofCode = enabled ? fetchWaitStates(machine.spec) : [];
    const units: TimingUnit[] = [this.icache, this.buffer, ...ofCode, this.dcache, ...ofMemories.flat()].filter(
      (unit) => unit !== undefined,
    );
    this.fetchUnits = units.filter((unit) => unit.fetch);
    this.accessUnits = units.filter((unit) => unit.access);
    this.redirectUnits = units.filter((unit) => unit.redirect);
    this.watchesFetches = this.fetchUnits.length > 0;
    this.watchesEachBundle = this.watchesFetches || !enabled || this.clock.rules !== undefined;
    this.watchesAccesses = ofMemories.map((own, index) => own.length > 0 || (index === dataMemory && !!dcache));
    const missCycles = (this.icache?.spec.missCycles ?? 0) + (this.dcache?.spec.missCycles ?? 0);
    const waitCycles = memories
      .flatMap(({ waitStates = [] }) => waitStates)
      .reduce((most, { fetch, load, store }) => Math.max(most, fetch, load, store), 0);
    const longestHolds = machine.instructions.reduce(
      (most, instruction) =>
        Math.max(
          most,
          fixedHolds(instruction).reduce((sum, { cycles }) => sum + cycles, instruction.redirectCycles ?? 0),
        ),
      0,
    );
    this.mostUnforeseenCycles = longestHolds + (units.length > 0 ? MOST_ACCESSES * (missCycles + waitCycles + 1) : 0);
  }

  /** Adds the freezes for fetching a bundle. */
  fetch({ address, size }: DecodedBundle, loop: HardwareLoop | undefined, stalls: Stall[]): void {
    const { fetchUnits } = this;
    for (let i = 0; i < fetchUnits.length; i++) add(stalls, fetchUnits[i], fetchUnits[i].fetch!(address, size, loop));
  }

  /** Adds the freezes for the accesses of one cycle. */
  access(accesses: readonly Access[], stalls: Stall[]): void {
    const { accessUnits } = this;
    for (let position = 0; position < accesses.length; position++) {
      for (let i = 0; i < accessUnits.length; i++)
        add(stalls, accessUnits[i], accessUnits[i].access!(accesses, position));
    }
  }

  redirect(): void {
    const { redirectUnits } = this;
    for (let i = 0; i < redirectUnits.length; i++) redirectUnits[i].redirect!();
  }

  /** Adds every freeze of an instruction of an interlocked machine, but for those that its fragments asked for. */
  addFreezes(bundle: InterlockedBundle, accesses: readonly Access[], stalls: Stall[]): void {
    if (bundle.fault) return;
    const { freezing } = bundle.interlocks.holds;
    if (freezing.length > 0 && this.enabled) stalls.push(...freezing);
    if (this.watchesFetches) this.fetch(bundle, undefined, stalls);
    if (accesses.length > 0) this.access(accesses, stalls);
  }
}

/** The units, other than a cache, that the loads and stores of one memory meet. None has any state. */
export function memoryUnits({ memories }: MachineSpec, memory: number): (Ports | DataWaitStates)[] {
  const { ports, waitStates = [] } = memories[memory];
  const slow = waitStates.filter(({ load, store }) => load + store > 0);
  return [
    ...(ports ? [new Ports(memory, memories[memory])] : []),
    ...slow.map((range) => new DataWaitStates(memory, range)),
  ];
}

/** A fetch queue takes the wait states of code itself. */
export function fetchWaitStates({ memories, codeMemory, fetchQueue }: MachineSpec): FetchWaitStates[] {
  const { waitStates = [] } = memories[codeMemory];
  return fetchQueue ? [] : waitStates.filter(({ fetch }) => fetch > 0).map((range) => new FetchWaitStates(range));
}

/** The cycles beyond the first that a bundle takes on a machine with no pipeline. */
export function extraCost({ instructions }: DecodedBundle): number {
  let cost = 1;
  for (let i = 0; i < instructions.length; i++) cost = Math.max(cost, instructions[i].spec.cost);
  return cost - 1;
}

function add(stalls: Stall[], { cause }: TimingUnit, cycles: number): void {
  if (cycles > 0) stalls.push({ cause, cycles });
}

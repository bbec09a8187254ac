import type { Machine } from '../contract/machine.js';
import { CACHE_AREA, CACHE_BYTES } from '../state/arena.js';
import type { DecodedBundle } from '../state/decoded-bundle.js';
import { DataCache, InstructionCache, type Cache, type CacheSpec } from './cache.js';
import { InstructionBuffer } from './instruction-buffer.js';
import { IssueClock, type InterlockedBundle } from './issue.js';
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
  /** Some unit must hear of each bundle. */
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
    this.clock = new IssueClock(machine);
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
    const ports = memories.map((memory, index) => (enabled && memory.ports ? new Ports(index, memory) : undefined));
    const units = [this.icache, this.buffer, this.dcache, ...ports].filter(
      (unit) => unit !== undefined,
    ) as TimingUnit[];
    this.fetchUnits = units.filter((unit) => unit.fetch);
    this.accessUnits = units.filter((unit) => unit.access);
    this.redirectUnits = units.filter((unit) => unit.redirect);
    this.watchesFetches = this.fetchUnits.length > 0;
    this.watchesAccesses = ports.map((unit, index) => !!unit || (index === dataMemory && !!dcache));
    const longestHold = machine.instructions.reduce((most, { hold }) => Math.max(most, hold?.cycles ?? 0), 0);
    const missCycles = (this.icache?.spec.missCycles ?? 0) + (this.dcache?.spec.missCycles ?? 0);
    this.mostUnforeseenCycles = longestHold + (units.length > 0 ? MOST_ACCESSES * (missCycles + 1) : 0);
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
    if (bundle.interlocks.freezes === true && this.enabled) stalls.push(bundle.first.spec.hold!);
    if (this.watchesFetches) this.fetch(bundle, undefined, stalls);
    if (accesses.length > 0) this.access(accesses, stalls);
  }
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

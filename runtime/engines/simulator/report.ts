import { Counts, MISPREDICTIONS, PAIRS, PREDICTIONS } from '../../timing/counts.js';
import type { Cache } from '../../timing/cache.js';
import type { Core, Fault } from '../core/core.js';
import type { InterpretReason } from '../core/detour.js';
import type { InterpretedPlace } from '../compiled/interpreted-cycles.js';
import type { FunctionMap } from '../../state/functions.js';

export const REPORT_FORMAT = 1;

const MOST_PLACES = 10;

export type Stop = 'exit' | 'limit' | 'fault';
export type EngineName = 'compiled' | 'interp' | 'early';

export interface EngineReport {
  readonly name: EngineName;
  readonly compiledCycles: number;
  readonly blocks: number;
  readonly duplicates: number;
  readonly translateSeconds: number;
  readonly runSeconds: number;
  /** The compiled emulator's other cycles: by reason, and at the costliest places. */
  readonly interpreted?: {
    readonly reasons: Readonly<Partial<Record<InterpretReason, number>>>;
    readonly places: readonly InterpretedReport[];
  };
}

export interface InterpretedReport {
  readonly address: number;
  readonly function: string;
  readonly reason: InterpretReason;
  readonly cycles: number;
}

export interface FunctionReport {
  cycles: number;
  instructions: number;
}

export interface CacheReport {
  readonly hits: number;
  readonly misses: number;
  readonly stallCycles: number;
}

/** Everything outside `engine` is the same for every engine and translation option. */
export interface Report {
  readonly format: typeof REPORT_FORMAT;
  readonly stop: Stop;
  /** Null unless the guest exited. */
  readonly exitCode: number | null;
  readonly fault?: Fault;
  readonly cycles: number;
  readonly instructions: number;
  readonly bundles: number;
  /** Instructions in a bundle, on average. */
  readonly parallelism: number;
  /** Bundles for each one that can jump or ends a hardware loop, on average. */
  readonly averageBlockLength: number;
  readonly stalls: Record<string, number>;
  /** With a predictor: the branches and jumps that it was asked about, and those that fetching then got wrong. */
  readonly predictions?: number;
  readonly mispredictions?: number;
  /** Where several instructions can issue in a cycle: those that issued along with the one before. */
  readonly pairs?: number;
  readonly mnemonics: Record<string, number>;
  /** By the address of each instruction. */
  readonly functions: Record<string, FunctionReport>;
  /** `.PROFILE` counters, if the program has any. */
  readonly counters?: Record<string, number>;
  readonly caches?: { readonly icache?: CacheReport; readonly dcache?: CacheReport };
  readonly registers: Record<string, string>;
  readonly engine: EngineReport;
}

export function reportOf(core: Core, names: FunctionMap, engine: EngineReport): Report {
  const { ending, image, cycles } = core;
  const { icache, dcache } = core.timing;
  const totals = addUp(core, names);
  const { events } = totals;
  const { predictor, pipeline } = core.machine.spec;
  const ratio = (part: number, whole: number): number => (whole === 0 ? 0 : Math.round((part / whole) * 1000) / 1000);
  const cacheReport = ({ counts: [accesses, misses], spec }: Cache): CacheReport => ({
    hits: accesses - misses,
    misses,
    stallCycles: misses * spec.missCycles,
  });
  const counters = new Map<string, number>();
  for (const { name, address } of image.counters ?? []) add(counters, name, totals.issuesAt.get(address) ?? 0);
  const stopped = core.freezes.length === 0 ? ending : undefined;
  return {
    format: REPORT_FORMAT,
    stop: stopped?.stop ?? 'limit',
    exitCode: stopped?.stop === 'exit' ? stopped.status : null,
    ...(stopped?.stop === 'fault' && { fault: stopped.fault }),
    cycles,
    instructions: totals.instructions,
    bundles: totals.bundles,
    parallelism: ratio(totals.instructions, totals.bundles),
    averageBlockLength: ratio(totals.bundles, Math.max(totals.jumps + core.flow.loopTurns, 1)),
    stalls: Object.fromEntries(
      core.timing.causes
        .map((name, cause) => [name.toLowerCase(), totals.stalls[cause]] as const)
        .filter(([, count], cause) => count > 0 || cause < core.timing.deviceCause),
    ),
    ...(predictor && { predictions: events.eventsOf(PREDICTIONS), mispredictions: events.eventsOf(MISPREDICTIONS) }),
    ...(pipeline.issueWidth && { pairs: events.eventsOf(PAIRS) }),
    mnemonics: sorted(totals.mnemonics),
    functions: sorted(totals.functions),
    ...(counters.size > 0 && { counters: sorted(counters) }),
    ...((icache ?? dcache) && {
      caches: { ...(icache && { icache: cacheReport(icache) }), ...(dcache && { dcache: cacheReport(dcache) }) },
    }),
    registers: registerTexts(core),
    engine,
  };
}

/** `places` has the costliest first. */
export function interpretedReport(
  places: readonly InterpretedPlace[],
  names: FunctionMap,
): EngineReport['interpreted'] {
  const reasons = new Map<string, number>();
  for (const { reason, cycles } of places) add(reasons, reason, cycles);
  return {
    reasons: sorted(reasons),
    places: places
      .slice(0, MOST_PLACES)
      .map(({ address, reason, cycles }) => ({ address, function: names.nameAt(address), reason, cycles })),
  };
}

interface Totals {
  instructions: number;
  bundles: number;
  jumps: number;
  readonly stalls: number[];
  readonly events: Counts;
  readonly mnemonics: Map<string, number>;
  readonly functions: Map<string, { cycles: number; instructions: number }>;
  readonly issuesAt: Map<number, number>;
}

function addUp(core: Core, names: FunctionMap): Totals {
  const { ending } = core;
  core.gatherCounts();
  const totals: Totals = {
    instructions: 0,
    bundles: 0,
    jumps: 0,
    stalls: new Array<number>(core.timing.busyCause + 1).fill(0),
    events: new Counts(),
    mnemonics: new Map(),
    functions: new Map(),
    issuesAt: new Map(),
  };
  let uncharged = core.cycles;
  const chargeFunction = (address: number, cycles: number, instructions: number): void => {
    if (cycles === 0 && instructions === 0) return;
    const name = names.nameAt(address);
    const sums = totals.functions.get(name) ?? { cycles: 0, instructions: 0 };
    sums.cycles += cycles;
    sums.instructions += instructions;
    totals.functions.set(name, sums);
    uncharged -= cycles;
  };
  const byOpcode = new Map<number, number>();
  for (const { address, instructions, counts } of core.code.all()) {
    const { issues, extraCycles } = counts;
    let cycles = issues - counts.eventsOf(PAIRS);
    counts.events.forEach((count, kind) => totals.events.charge(~kind, count));
    for (let cause = 0; cause < extraCycles.length; cause++) {
      totals.stalls[cause] += extraCycles[cause];
      cycles += extraCycles[cause];
    }
    chargeFunction(address, cycles, issues * instructions.length);
    if (issues === 0) continue;
    totals.bundles += issues;
    totals.instructions += issues * instructions.length;
    if (instructions.some(({ spec }) => spec.delaySlots !== undefined)) totals.jumps += issues;
    for (let i = 0; i < instructions.length; i++) add(byOpcode, instructions[i].opcode, issues);
    if (core.image.counters) add(totals.issuesAt, address, issues);
  }
  for (const [opcode, issues] of byOpcode)
    add(totals.mnemonics, core.machine.instructions[opcode].mnemonic.toLowerCase(), issues);
  // The cycles that fill the pipeline go to the function that is running.
  chargeFunction(ending ? (core.flow.last?.address ?? core.flow.pc) : core.flow.pc, uncharged, 0);
  return totals;
}

function registerTexts({ registers }: Core): Record<string, string> {
  const texts: [string, string][] = [];
  registers.specs.forEach(({ name, bits, hidden }, register) => {
    if (hidden) return;
    const digits = registers.toBits(register, registers.get(register)).toString(16);
    texts.push([name.toLowerCase(), `0x${digits.padStart(Math.ceil(bits / 4), '0')}`]);
  });
  return Object.fromEntries(texts);
}

function add<Key>(counts: Map<Key, number>, key: Key, count: number): void {
  counts.set(key, (counts.get(key) ?? 0) + count);
}

function sorted<T>(entries: Map<string, T>): Record<string, T> {
  return Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}

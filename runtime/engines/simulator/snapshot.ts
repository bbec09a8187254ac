import type { Host } from '../../host/bindings/host.js';
import { InputError } from '../../base/diagnostic.js';
import type { ExposedInterpreter } from '../reference/exposed.js';
import type { InterlockedInterpreter } from '../reference/interlocked.js';
import type { SavedRules } from '../../timing/issue-rules.js';
import type { CacheSpec } from '../../timing/cache.js';
import type { SavedCallTree } from '../../state/call-tree.js';
import type { SavedSite, Site } from '../core/site.js';
import type { Core, Ending } from '../core/core.js';
import type { HardwareLoop } from '../../timing/unit.js';
import type { GuestMemory } from '../../state/memory.js';
import {
  restoreJump,
  restorePipeline,
  saveJump,
  savePipeline,
  type SavedJump,
  type SavedPipeline,
} from './snapshot-pipeline.js';

export const SNAPSHOT_FORMAT = 1;
const PAGE_BYTES = 4096;

/** The whole state of a run, as JSON data. Only `format` is for callers to read. */
export interface Snapshot {
  readonly format: number;
}

interface SavedMemory {
  readonly ranges: ReturnType<GuestMemory['ranges']>;
  /** Each page that is not all zero, in base 64. */
  readonly pages: readonly (readonly [address: number, bytes: string])[];
}

export interface SavedRun extends Snapshot {
  readonly machine: { readonly name: string; readonly fingerprint: string };
  readonly options: { timing: boolean; profile: boolean; icache?: CacheSpec; dcache?: CacheSpec };
  readonly cycles: number;
  readonly tick: number;
  readonly pc: number;
  readonly idle: number;
  readonly loopTurns: number;
  readonly passed: boolean;
  readonly last?: SavedSite;
  readonly ending?: Ending;
  readonly jumps: readonly SavedJump[];
  readonly loops: readonly HardwareLoop[];
  readonly freezes: readonly { readonly site: SavedSite; readonly cause: number; readonly cycles: number }[];
  readonly registers: string;
  readonly scoreboard: readonly number[];
  readonly memories: readonly SavedMemory[];
  readonly counts: readonly (readonly [
    site: SavedSite,
    issues: number,
    extraCycles: readonly number[],
    events?: readonly number[],
  ])[];
  readonly issueRules?: SavedRules;
  readonly predictor?: string;
  readonly buffer?: readonly number[];
  readonly caches: readonly ({ readonly counts: number[]; readonly tags: number[] } | null)[];
  readonly calls?: SavedCallTree;
  readonly pipeline: SavedPipeline;
  readonly host: ReturnType<Host['save']>;
}

type Staged = ExposedInterpreter | InterlockedInterpreter;

function optionsOf({ timing: { enabled: timing, icache, dcache }, calls }: Core): SavedRun['options'] {
  const plain = (spec?: CacheSpec): CacheSpec | undefined =>
    spec && { size: spec.size, ways: spec.ways, line: spec.line, missCycles: spec.missCycles };
  return { timing, profile: !!calls, icache: plain(icache?.spec), dcache: plain(dcache?.spec) };
}

export function saveRun(core: Core, staged: Staged, host: Host): Snapshot {
  const { machine, cycles, ending } = core;
  const { pc, idle } = core.flow;
  const { clock, predictor } = core.timing;
  const { tick } = clock;
  core.gatherCounts();
  const counted = core.code.counted();
  const run: SavedRun = {
    format: SNAPSHOT_FORMAT,
    machine: { name: machine.spec.name, fingerprint: machine.fingerprint },
    options: optionsOf(core),
    ...{ cycles, tick, pc, idle, ending },
    loopTurns: core.flow.loopTurns,
    passed: core.stops.passed,
    last: core.flow.last?.save(),
    jumps: core.flow.jumps.map(saveJump),
    loops: core.flow.loops.slice(),
    freezes: core.freezes.map((freeze) => ({ ...freeze, site: freeze.site.save() })),
    registers: toBase64(core.registers.bytes),
    scoreboard: [...core.timing.clock.scoreboard.readyAt],
    memories: core.memories.map(saveMemory),
    counts: counted.map(saveCounts),
    issueRules: clock.rules?.save(clock.earliestTick),
    predictor: predictor && toBase64(predictor.bytes),
    buffer: core.timing.buffer?.save(),
    caches: [core.timing.icache, core.timing.dcache].map((cache) =>
      cache ? { counts: [...cache.counts], tags: [...cache.tags] } : null,
    ),
    calls: core.calls?.save(core.cycles),
    pipeline: savePipeline(core, staged),
    host: host.save(),
  };
  return run;
}

/** Refuses a snapshot that this run cannot take. */
export function checkSnapshot(core: Core, snapshot: Snapshot): void {
  const { format, machine, options } = (snapshot ?? {}) as Partial<SavedRun>;
  if (typeof format !== 'number' || !machine || !options) throw InputError.of('this is not a snapshot');
  if (format !== SNAPSHOT_FORMAT)
    throw InputError.of(`the snapshot has format ${format}, which needs a newer cyclesmith`);
  if (machine.fingerprint !== core.machine.fingerprint) {
    throw InputError.of(`the snapshot is of another description of ${machine.name}, or of other parameters`);
  }
  if (JSON.stringify(options) !== JSON.stringify(optionsOf(core))) {
    throw InputError.of(`the snapshot needs a simulator with these options: ${JSON.stringify(options)}`);
  }
}

export function restoreRun(core: Core, staged: Staged, host: Host, snapshot: Snapshot): void {
  const run = snapshot as SavedRun;
  const { code } = core;
  code.clear();
  core.memories.forEach((memory, i) => restoreMemory(memory, run.memories[i]));
  core.registers.bytes.set(fromBase64(run.registers));
  for (const [saved, issues, extraCycles, events = []] of run.counts)
    code.restore(saved).counts.add({ issues, extraCycles, events });
  core.timing.clock.scoreboard.restore(run.scoreboard);
  ({
    cycles: core.cycles,
    tick: core.timing.clock.tick,
    pc: core.flow.pc,
    idle: core.flow.idle,
    ending: core.ending,
  } = run);
  if (run.issueRules) core.timing.clock.restoreRules(run.issueRules);
  core.timing.predictor?.bytes.set(fromBase64(run.predictor!));
  restorePipeline(core, staged, run.pipeline);
  core.flow.loopTurns = run.loopTurns;
  core.stops.passed = run.passed;
  core.stops.pending = undefined;
  core.flow.last = run.last === undefined ? undefined : code.restore(run.last);
  core.flow.jumps = run.jumps.map((jump) => restoreJump(core, jump));
  core.flow.loops = run.loops.slice();
  core.freezes.splice(
    0,
    Infinity,
    ...run.freezes.map(({ site, cause, cycles }) => ({ site: code.restore(site), cause, cycles })),
  );
  core.timing.buffer?.restore(run.buffer!);
  [core.timing.icache, core.timing.dcache].forEach((cache, i) => {
    cache?.counts.set(run.caches[i]!.counts);
    cache?.tags.set(run.caches[i]!.tags);
  });
  core.calls?.restore(run.calls!);
  host.restore(run.host);
}

function saveCounts(site: Site): SavedRun['counts'][number] {
  const { issues, extraCycles, events } = site.counts;
  const saved = [withoutOperands(site.save()), issues, extraCycles.slice()] as const;
  return events.length > 0 ? [...saved, events.slice()] : saved;
}

/** The counts of overwritten code go by opcode, and which operands were decoded last depends on the engine. */
function withoutOperands(site: SavedSite): SavedSite {
  if (typeof site === 'number') return site;
  const instructions = site.instructions.map(({ opcode, operands }) => ({ opcode, operands: operands.map(() => 0) }));
  return { ...site, instructions };
}

function saveMemory(memory: GuestMemory): SavedMemory {
  const ranges = memory.ranges();
  const units = PAGE_BYTES / memory.unitBytes;
  const pages: [number, string][] = [];
  for (const { address, size } of ranges) {
    for (let page = address; page < address + size; page += units) {
      const bytes = memory.read(page, Math.min(units, address + size - page));
      if (!isZero(bytes)) pages.push([page, toBase64(bytes)]);
    }
  }
  return { ranges, pages };
}

function restoreMemory(memory: GuestMemory, { ranges, pages }: SavedMemory): void {
  for (const { address, size } of memory.ranges()) memory.unmap(address, size);
  for (const { address, size, writable } of ranges) memory.map(address, size, writable);
  for (const [address, bytes] of pages) memory.write(address, fromBase64(bytes));
}

function isZero(bytes: Uint8Array): boolean {
  const words = bytes.length % 4 === 0 ? new Int32Array(bytes.buffer) : bytes;
  for (let i = 0; i < words.length; i++) if (words[i] !== 0) return false;
  return true;
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function fromBase64(text: string): Uint8Array {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

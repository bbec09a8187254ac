import type { Pass } from '../../compiler/passes/passes.js';
import { InputError } from '../../base/diagnostic.js';
import type { TranslationStatistics } from '../../engines/compiled/translator.js';
import { MemoryIo } from '../../host/io.js';
import type { Machine } from '../../contract/machine.js';
import type { InstructionSpec } from '../../contract/spec.js';
import type { Report } from '../../engines/simulator/report.js';
import type { ProgramImage } from '../../contract/image.js';
import { Simulator, type SimulatorOptions } from '../../engines/simulator/simulator.js';
import type { GuestMemory } from '../../state/memory.js';
import type { Scratch } from './scratch.js';
import { END_LABEL, type Trial } from './trial.js';

/** An engine with its options, named as on the command line. */
export interface Contender {
  readonly name: string;
  readonly options: SimulatorOptions;
}

const REFERENCE: Contender = { name: '--engine interp', options: { engine: 'interp' } };
export const EARLY: Contender = { name: '--engine early', options: { engine: 'early' } };
export const COMPILED: readonly Contender[] = (['duplicate', 'guard'] as const).flatMap((leftovers) =>
  (['first', 'hot', 'ahead'] as const).map((translate) => ({
    name: `--translate ${translate} --leftovers ${leftovers}`,
    // Random programs are short, so code must count as hot almost at once.
    // One of the two that wait for hot code links its modules late, as if they came from another thread.
    options: {
      engine: 'compiled',
      translate,
      leftovers,
      hotThreshold: 2,
      lateBy: leftovers === 'guard' ? 1 : undefined,
    },
  })),
);

export interface Verdict {
  /** The first contender that differed from the interpreter or crashed, and how. */
  readonly failure?: { readonly contender: Contender; readonly message: string };
  /** The interpreter's last report, and the instructions that it issued. */
  readonly report?: Report;
  readonly issued: readonly InstructionSpec[];
  readonly compiledRuns: readonly TranslationStatistics[];
}

const STACK_BYTES = 4096;
const OPTIMISE_AFTER = 40;

/** Runs trials on several engines and compares everything that they leave behind. The guest gets no files. */
export class Referee {
  private readonly machine: Machine;

  constructor(
    machine: Machine,
    private readonly scratch: Scratch,
    private readonly passes: readonly Pass[],
  ) {
    const exit = { symbol: END_LABEL, call: { service: 'exit', arguments: [{ value: 0 }] } };
    this.machine = { ...machine, host: { ...machine.host, hooks: [...(machine.host.hooks ?? []), exit] } };
  }

  judge(trial: Trial, image: ProgramImage, contenders: readonly Contender[]): Verdict {
    const compiledRuns: TranslationStatistics[] = [];
    const { optimiseAfter = OPTIMISE_AFTER } = trial;
    const shared = { optimiseAfter, compiler: { verify: true, passes: this.passes }, stackSize: STACK_BYTES };
    const open: Simulator[] = [];
    const start = ({ options }: Contender, io: MemoryIo): Simulator => {
      open.push(new Simulator(this.machine, image, { ...trial.options, ...options, ...shared, io }));
      return this.prepare(open.at(-1)!, trial);
    };
    let contender = REFERENCE;
    try {
      const wantedIo = new MemoryIo();
      const reference = start(REFERENCE, wantedIo);
      const wanted = runThrough(reference, trial.stops);
      for (contender of contenders) {
        const io = new MemoryIo();
        const simulator = start(contender, io);
        const reports = runThrough(simulator, trial.stops);
        const message =
          differenceInReports(wanted, reports) ??
          differenceAt('the profile', profileOf(reference), profileOf(simulator)) ??
          differenceInMemories(reference.core.memories, simulator.core.memories) ??
          differenceAt('the output', [wantedIo.text(1), wantedIo.text(2)].join(''), [io.text(1), io.text(2)].join(''));
        if (message) return { failure: { contender, message }, issued: [], compiledRuns };
        if (simulator.emulator) compiledRuns.push(simulator.emulator.statistics);
        open.pop()!.dispose();
      }
      const report = wanted.at(-1)!;
      const sites = [...reference.core.code.all()].filter(
        (site) => site.counts.issues > 0 || site.address === report.fault?.pc,
      );
      const issued = sites.flatMap(({ instructions }) => instructions.map(({ spec }) => spec));
      return { report, issued, compiledRuns };
    } catch (error) {
      if (error instanceof InputError) throw error;
      return { failure: { contender, message: `it crashed with ${String(error)}` }, issued: [], compiledRuns };
    } finally {
      for (const simulator of open) simulator.dispose();
    }
  }

  private prepare(simulator: Simulator, { registers, data }: Trial): Simulator {
    const { segments, symbols } = simulator.image;
    const memory = simulator.memory();
    this.scratch.fill(memory, data);
    for (const segment of segments) {
      if (segment.memory === this.machine.spec.dataMemory) memory.write(segment.address, segment.bytes);
    }
    for (const [name, text] of registers) {
      const value = /^0x[\da-f]+$/i.test(text) ? text : symbols.find((symbol) => symbol.name === text)?.address;
      if (value === undefined) throw InputError.of(`\`${text}\`, the value of \`${name}\`, is no number or label`);
      simulator.writeRegister(name, BigInt(value));
    }
    return simulator;
  }
}

/** Each stop makes the compiled emulator hand its pipeline to the interpreter. */
function runThrough(simulator: Simulator, stops: readonly number[]): Report[] {
  const reports: Report[] = [];
  for (const stop of stops) {
    const ended = simulator.run(stop - simulator.cycles) !== 'limit';
    reports.push(simulator.report());
    if (ended) break;
  }
  return reports;
}

function profileOf({ core, cycles }: Simulator): unknown {
  return core.calls?.nodes(cycles);
}

function differenceInReports(wanted: readonly Report[], found: readonly Report[]): string | undefined {
  for (const [index, report] of wanted.entries()) {
    // A run that ends too soon differs in `stop` before its reports run out.
    const difference = differenceAt('', report, { ...found[index], engine: report.engine });
    if (difference) return `after ${report.cycles} cycles, ${difference}`;
  }
  return undefined;
}

function differenceAt(path: string, wanted: unknown, found: unknown): string | undefined {
  if (wanted === found) return undefined;
  if (typeof wanted !== 'object' || typeof found !== 'object' || !wanted || !found) {
    return `${path} is ${JSON.stringify(found) ?? 'missing'}, but ${JSON.stringify(wanted) ?? 'missing'} in the interpreter`;
  }
  const [left, right] = [wanted, found] as Record<string, unknown>[];
  for (const side of [left, right]) {
    for (const key in side) {
      const difference = left[key] !== right[key] && differenceAt(path ? `${path}.${key}` : key, left[key], right[key]);
      if (difference) return difference;
    }
  }
  return undefined;
}

function differenceInMemories(wanted: readonly GuestMemory[], found: readonly GuestMemory[]): string | undefined {
  for (const [index, memory] of wanted.entries()) {
    const { name, unitBytes } = memory.spec;
    const other = found[index];
    const ranges = memory.ranges();
    const mapping = differenceAt(`the mapping of ${name}`, ranges, other.ranges());
    if (mapping) return mapping;
    for (const { address, size } of ranges) {
      const byte = firstDifference(memory.bytes, other.bytes, address * unitBytes, size * unitBytes);
      if (byte === undefined) continue;
      const at = Math.floor(byte / unitBytes);
      const [left, right] = [memory, other].map((side) => `0x${side.readInteger(at, unitBytes).toString(16)}`);
      return `at the end, ${differenceAt(`${name}[0x${at.toString(16)}]`, left, right)}`;
    }
  }
  return undefined;
}

/** `start` is a multiple of 4, so most of the work goes a word at a time. */
function firstDifference(left: Uint8Array, right: Uint8Array, start: number, length: number): number | undefined {
  const count = length >>> 2;
  const leftWords = new Int32Array(left.buffer, left.byteOffset + start, count);
  const rightWords = new Int32Array(right.buffer, right.byteOffset + start, count);
  let word = 0;
  while (word < count && leftWords[word] === rightWords[word]) word++;
  for (let byte = start + 4 * word; byte < start + length; byte++) if (left[byte] !== right[byte]) return byte;
  return undefined;
}

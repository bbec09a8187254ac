// Everyday shapes of program that could fall out of compiled code. Each source in cliffs/ runs for ever, and with
// TWIN=1 it does the same work in an ordinary way.
import type { Report } from '../../runtime/engines/simulator/report.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { Progress } from '../support/progress.js';
import { compile } from './build.js';
import { median, percentCompiled, simulate, simulatingSeconds, type Run, type Settings } from './measure.js';
import type { Figures, Table } from './tables.js';
import { TARGETS } from './targets.js';

export interface Cliff {
  readonly name: string;
  /** Builds it, or its twin. */
  readonly prepare: (twin: boolean) => Run;
  /** The machine whose compiler it needs. */
  readonly target?: string;
  /** For a case about the time to translate, which a shorter run would overstate. */
  readonly cycles?: number;
}

const FIRST_CYCLES = 4_000_000;
const MOST_CYCLES = 2_000_000_000;
/** A shorter run measures mostly translation and V8's warming up. */
const ENOUGH_SECONDS = 0.3;

const sourceOf = (file: string): string => packagePath('scripts/bench/cliffs', file);

/** `kind` chooses among the cases that one source holds. */
function assembled(name: string, machine: string, file = `${name}.s`, kind = 0): Cliff {
  const options = (twin: boolean): string[] => ['-D', `TWIN=${+twin}`, '-D', `KIND=${twin ? 0 : kind}`];
  return { name, prepare: (twin) => ({ machine, file: sourceOf(file), options: options(twin) }) };
}

function compiled(name: string, target: string, flags: readonly string[], source = name, kind = 0): Cliff {
  const prepare = (twin: boolean): Run => {
    const words = ['-O2', `-DTWIN=${+twin}`, `-DKIND=${twin ? 0 : kind}`, sourceOf(`${source}.c`), ...flags];
    return {
      machine: target,
      file: compile(`cliffs/${twin ? `${source}-twin` : name}`, TARGETS[target].compiler, words),
    };
  };
  return { name, target, prepare };
}

const RV32IM = ['-march=rv32im', '-mabi=ilp32'];
const SEMIHOSTED = [...RV32IM, '--specs=picolibc.specs', '--oslib=semihost', '--crt0=semihost'];

export const CLIFFS: readonly Cliff[] = [
  compiled('stack-at-top', 'rv32', SEMIHOSTED),
  compiled('data-after-text', 'rv32', [...RV32IM, '-nostdlib', '-T', sourceOf('data-after-text.ld')]),
  { ...compiled('large-function', 'rv32', TARGETS.rv32.flags), cycles: MOST_CYCLES },
  ...['spin', 'poll', 'traps', 'overlay'].map((name) => assembled(name, 'rv32')),
  ...['host', 'halt', 'cycles'].map((what, kind) =>
    assembled(`unreached-${what}`, sourceOf('unreached.xml'), 'unreached.s', kind),
  ),
  assembled('patched-operands', '6502'),
  ...['rounding', 'nans', 'denormals'].map((what, kind) =>
    compiled(`float-${what}`, 'mips32', TARGETS.mips32.flags, 'float', kind),
  ),
];

interface Pace {
  readonly secondsPerCycle: number;
  readonly cycles: number;
  readonly percentCompiled: number;
}

export function measureCliffs(cliffs: readonly Cliff[], settings: Settings): Table {
  const progress = new Progress('cliffs', cliffs.length);
  const twins = new Map<string, Pace>();
  const rows = cliffs.map(({ name, prepare, cycles }): [string, Figures] => {
    const [run, twinRun] = [prepare(false), prepare(true)];
    const pace = paceOf(run, settings, cycles);
    const twin = twins.get(twinRun.file) ?? paceOf(twinRun, settings, cycles);
    twins.set(twinRun.file, twin);
    const interpreted = paceOf({ ...run, options: [...(run.options ?? []), '--engine', 'interp'] }, settings);
    progress.advance(name);
    const figures = {
      'M cycles': pace.cycles / 1e6,
      '% compiled': pace.percentCompiled,
      MHz: 1e-6 / pace.secondsPerCycle,
      'twin MHz': 1e-6 / twin.secondsPerCycle,
      'twin % compiled': twin.percentCompiled,
      '÷ twin': pace.secondsPerCycle / twin.secondsPerCycle,
      '÷ interp': pace.secondsPerCycle / interpreted.secondsPerCycle,
    };
    return [name, figures];
  });
  return { title: 'cliffs, cost for each cycle', rows: Object.fromEntries(rows) };
}

/** Raises the cycle limit until a run takes long enough to time, so that a slow one ends as soon as a fast one. */
function paceOf(run: Run, { ours, size, repeats }: Settings, cycles?: number): Pace {
  const runFor = (maxCycles: number): Report => simulate(ours, { ...run, maxCycles }).report;
  const [enough, most] = [ENOUGH_SECONDS * size, Math.floor(MOST_CYCLES * size)];
  let report = runFor(cycles ? cycles * size : FIRST_CYCLES);
  while (!cycles && report.stop === 'limit' && report.cycles < most && simulatingSeconds(report) < enough)
    report = runFor(Math.min(most, (report.cycles * 3 * enough) / simulatingSeconds(report)));
  const reports = [report, ...Array.from({ length: repeats - 1 }, () => runFor(report.cycles))];
  return {
    secondsPerCycle: median(reports.map(simulatingSeconds)) / report.cycles,
    cycles: report.cycles,
    percentCompiled: percentCompiled(report),
  };
}

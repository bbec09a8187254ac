import type { Report } from '../../runtime/engines/simulator/report.js';
import { buildFor } from './build.js';
import type { Program } from './catalogue.js';
import { simulate, time, type Cyclesmith, type Settings } from './measure.js';
import { tablesBySet, type Figures, type Table } from './tables.js';
import type { Target } from './targets.js';

/** Long enough for the time that V8 takes to warm up not to count, as it would not in a whole run. */
const CUT_CYCLES = 100_000_000;

/** The interpreters are too slow for whole programs or for repeats, so their rates come from one run of each start. */
export function measureInterpreters(target: Target, programs: readonly Program[], settings: Settings): Table[] {
  const { ours, against, size } = settings;
  const maxCycles = Math.ceil(CUT_CYCLES * size);
  const measure = (program: Program): Figures => {
    const run = { machine: target.name, file: buildFor(target, program, size).file };
    const start = (cyclesmith: Cyclesmith, ...engine: string[]): Report =>
      simulate(cyclesmith, { ...run, maxCycles, options: ['--engine', ...engine] }).report;
    const cost = ({ engine, instructions }: Report): number => engine.runSeconds / instructions;
    const interp = start(ours, 'interp');
    const otherInterp = against && start(against, 'interp');
    const early = start(ours, 'early');
    const otherEarly = against && start(against, 'early');
    const qemuCost = time([target.qemu!, run.file]).seconds / simulate(ours, run).report.instructions;
    return {
      'interp MHz': interp.cycles / interp.engine.runSeconds / 1e6,
      'interp ÷ QEMU': cost(interp) / qemuCost,
      'early ÷ interp': cost(early) / cost(interp),
      'early ÷ untimed': cost(early) / cost(start(ours, 'early', '--timing', 'off')),
      ...(otherInterp && { 'interp ÷ other': cost(interp) / cost(otherInterp) }),
      ...(otherEarly && { 'early ÷ other': cost(early) / cost(otherEarly) }),
    };
  };
  return tablesBySet(
    `${target.name}, first ${maxCycles / 1e6} M cycles`,
    programs.map((program) => [program, measure(program)]),
  );
}

// The part `programs`: whole runs beside QEMU, the host's build, another checkout and variants of the machine.
import { InputError } from '../../runtime/base/diagnostic.js';
import { Progress } from '../support/progress.js';
import { build, buildFor } from './build.js';
import type { Program } from './catalogue.js';
import type { Family } from './machines.js';
import { percentCompiled, simulate, time, type Settings, type Simulation, type Timing } from './measure.js';
import { medians, tablesBySet, type Figures, type Table } from './tables.js';
import { HOST } from './targets.js';

export function measurePrograms(family: Family, programs: readonly Program[], settings: Settings): Table[] {
  const { target, withItself, variants } = family;
  const progress = new Progress(target.name, programs.length);
  const turnsByProgram = programs.map((program) => {
    const { file, rounds } = buildFor(target, program, settings.size);
    const native = build(HOST, program, rounds);
    const turns = Array.from({ length: settings.repeats }, () => takeTurn(family, file, native, settings));
    progress.advance(program.name);
    return turns;
  });
  return [...(withItself ? [target.name] : []), ...variants.map(({ label }) => label)].flatMap((label) =>
    tablesBySet(
      label,
      programs.map((program, i) => [program, medians(turnsByProgram[i].map((turn) => turn[label]))]),
    ),
  );
}

/** Runs each contender once, so that a change in the computer's load meets them all. Gives figures by machine. */
function takeTurn(family: Family, file: string, native: string, settings: Settings): Record<string, Figures> {
  const { target, withItself, variants } = family;
  const host = time([native]);
  const checked = <Result extends Timing>(where: string, result: Result): Result => {
    if (result.output === host.output) return result;
    throw InputError.of(`${file} printed, in ${where},\n${result.output}and the host's build printed\n${host.output}`);
  };
  const run = { machine: target.name, file, options: settings.options };
  const ours = checked('cyclesmith', simulate(settings.ours, run));
  const figures: Record<string, Figures> = {};
  if (withItself) {
    const { against } = settings;
    figures[target.name] = {
      ...lengthOf(ours),
      ...(against && ratios(ours, 'other', checked(against.cli, simulate(against, run)))),
      ...(target.qemu && ratios(ours, 'QEMU', checked('QEMU', time([target.qemu, file])))),
      '÷ host': ours.seconds / host.seconds,
      ...detailsOf(ours),
    };
  }
  for (const { label, machine, options } of variants) {
    const varied = checked(label, simulate(settings.ours, { machine, file, options: [...options, ...run.options] }));
    figures[label] = { ...lengthOf(varied), ...ratios(varied, target.name, ours), ...detailsOf(varied) };
  }
  return figures;
}

function lengthOf({ report, seconds, cpuSeconds }: Simulation): Figures {
  return { 'G instr': report.instructions / 1e9, 'wall s': seconds, 'CPU s': cpuSeconds };
}

function ratios(ours: Timing, name: string, theirs: Timing): Figures {
  return {
    [`${name} s`]: theirs.seconds,
    [`÷ ${name}`]: ours.seconds / theirs.seconds,
    [`CPU ÷ ${name}`]: ours.cpuSeconds / theirs.cpuSeconds,
  };
}

function detailsOf({ report, seconds, peakMegabytes }: Simulation): Figures {
  return {
    MHz: report.cycles / seconds / 1e6,
    '% compiled': percentCompiled(report),
    'translate s': report.engine.translateSeconds,
    'peak MB': peakMegabytes,
  };
}

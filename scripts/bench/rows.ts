import { share, simulatedMegahertz, table } from '../../runtime/tools/text/statistics.js';
import { InputError } from '../../runtime/base/diagnostic.js';
import type { Report } from '../../runtime/engines/simulator/report.js';
import type { Program } from './catalogue.js';
import { geometricMean, median, simulate, time } from './measure.js';
import { build, HOST, type Target } from './targets.js';

export interface Settings {
  /** The share of each program's rounds to run. */
  readonly size: number;
  readonly repeats: number;
  /** For `cyclesmith run`. */
  readonly options: readonly string[];
}

/** Medians over the repeats. */
export interface Row {
  readonly program: Program;
  readonly file: string;
  readonly report: Report;
  readonly seconds: number;
  readonly qemuSeconds?: number;
  readonly overQemu?: number;
  readonly overHost: number;
  readonly translateSeconds: number;
  readonly peakMegabytes: number;
}

/** Long enough for the time that V8 takes to warm up not to count, as it would not in a whole run. */
const CUT_CYCLES = 100_000_000;

export function buildFor(target: Target, program: Program, size: number): { file: string; rounds: number } {
  const full = (target.hasFloats && program.roundsWithFloats) || program.rounds;
  const rounds = Math.ceil(full * size * (target.scale ?? 1));
  return { file: build(target, program.name, rounds), rounds };
}

/** Runs ours, QEMU and the host's build in turn, so that a change in the computer's load meets all three. */
export function measureRow(target: Target, program: Program, { size, repeats, options }: Settings): Row {
  const { file, rounds } = buildFor(target, program, size);
  const native = build(HOST, program.name, rounds);
  const turns = Array.from({ length: repeats }, () => {
    const ours = simulate(target.name, file, options);
    const qemu = target.qemu ? time([target.qemu, file]) : undefined;
    const host = time([native]);
    const wrong = [ours, qemu].find((run) => run && run.output !== host.output);
    if (wrong) {
      const outputs = `${wrong.output}and the host's build printed\n${host.output}`;
      throw InputError.of(`${file} printed, in ${wrong === ours ? 'cyclesmith' : 'QEMU'},\n${outputs}`);
    }
    return { ours, qemu: qemu?.seconds ?? NaN, host: host.seconds };
  });
  const middle = (value: (turn: (typeof turns)[number]) => number): number => median(turns.map(value));
  return {
    program,
    file,
    report: turns[0].ours.report,
    seconds: middle(({ ours }) => ours.seconds),
    ...(target.qemu && { qemuSeconds: middle(({ qemu }) => qemu), overQemu: middle((t) => t.ours.seconds / t.qemu) }),
    overHost: middle(({ ours, host }) => ours.seconds / host),
    translateSeconds: middle(({ ours }) => ours.report.engine.translateSeconds),
    peakMegabytes: middle(({ ours }) => ours.peakMegabytes),
  };
}

export function formatRows(target: Target, rows: readonly Row[]): string {
  const fixed = (value: number | undefined): string => value?.toFixed(2) ?? '-';
  const line = ({ program, report, seconds, ...row }: Row): string[] => [
    program.name,
    (report.instructions / 1e9).toFixed(2),
    ...[seconds, row.qemuSeconds, row.overQemu, row.overHost].map(fixed),
    (report.cycles / seconds / 1e6).toFixed(0),
    share(report.engine.compiledCycles, report.cycles),
    fixed(row.translateSeconds),
    row.peakMegabytes.toFixed(0),
  ];
  const mean = (title: string, group: readonly Row[]): string[][] => {
    const overQemu = target.qemu ? geometricMean(group.map((row) => row.overQemu!)) : undefined;
    const overHost = geometricMean(group.map((row) => row.overHost));
    return group.length === 0 ? [] : [[`mean, ${title}`, '', '', '', fixed(overQemu), fixed(overHost)]];
  };
  const [tuned, heldOut] = [false, true].map((held) => rows.filter(({ program }) => Boolean(program.heldOut) === held));
  return table([
    [target.name, 'G instr', 'ours s', 'QEMU s', '÷ QEMU', '÷ host', 'MHz', 'compiled', 'translate s', 'peak MB'],
    ...tuned.map(line),
    ...mean('tuned on', tuned),
    ...heldOut.map(line),
    ...mean('held out', heldOut),
    ...(tuned.length > 0 && heldOut.length > 0 ? mean('all', rows) : []),
  ]);
}

/** The interpreters are too slow for whole programs, so their rates come from the start of each. */
export function formatInterpreters(target: Target, rows: readonly Row[]): string {
  const measured = rows.map(({ file, report, qemuSeconds }) => {
    const [interp, early, untimed] = [['interp'], ['early'], ['early', '--timing', 'off']].map(
      (engine) => simulate(target.name, file, ['--max-cycles', `${CUT_CYCLES}`, '--engine', ...engine]).report,
    );
    const rate = ({ engine, instructions }: Report): number => engine.runSeconds / instructions;
    const overQemu = (rate(interp) * report.instructions) / qemuSeconds!;
    return [simulatedMegahertz(interp), overQemu, rate(early) / rate(interp), rate(early) / rate(untimed)];
  });
  const line = (title: string, figures: readonly number[]): string[] => [
    title,
    ...figures.map((figure, i) => figure.toFixed([1, 0, 2, 2][i])),
  ];
  return table([
    [
      `${target.name}, first ${CUT_CYCLES / 1e6} M cycles`,
      'interp MHz',
      'interp ÷ QEMU',
      'early ÷ interp',
      'early ÷ untimed',
    ],
    ...rows.map(({ program }, i) => line(program.name, measured[i])),
    line(
      'mean',
      measured[0].map((_, column) => geometricMean(measured.map((figures) => figures[column]))),
    ),
  ]);
}

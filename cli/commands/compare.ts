import { formatHex } from '../../runtime/toolchain/assembly/format.js';
import { compareEngines, type Divergence } from '../../runtime/tools/compare/compare.js';
import type { Machine, Report } from '../../api/index.js';
import { isCtrlCPressed, listenWhileBusy, listenWhileWaiting, stopListening } from '../../runtime/node/ctrl-c.js';
import { compareAgainstTrace } from '../against.js';
import type { Command, Invocation } from '../command.js';
import { INTERRUPTED_STATUS } from '../drive.js';
import { GUEST_OPTIONS, guestOptions, LOAD_OPTIONS, openProgram, TIMING_OPTIONS, timingOptions } from '../program.js';
import { grouped, share, simulatedMegahertz, table } from '../../runtime/tools/text/statistics.js';

const MOST_DIFFERENCES = 12;
const UNFINISHED = {
  running: 'Interrupted before both engines had finished, so nothing was compared.\n',
  searching: 'The engines differ. The search for the first difference was interrupted.\n',
};

export const command: Command = {
  summary: 'Find where two engines differ on a program, or where a run differs from a retire trace.',
  operands: ['MACHINE', 'PROGRAM'],
  takesGuestArguments: true,
  options: {
    against: { help: 'Check the run against a retire trace from outside. FILE may be `-`.', value: 'FILE' },
    engine: { help: 'What to hold against the interpreter. Default `compiled`.', value: ['compiled', 'early'] },
    translate: { help: 'When code is translated. Default `first`.', value: ['hot', 'first', 'ahead'] },
    ...TIMING_OPTIONS,
    ...LOAD_OPTIONS,
    ...GUEST_OPTIONS,
  },
  run: (invocation) => (invocation.has('against') ? compareAgainstTrace(invocation) : run(invocation)),
};

function run(invocation: Invocation): number {
  const options = {
    engine: invocation.text<'compiled' | 'early'>('engine'),
    translate: invocation.text<'hot' | 'first' | 'ahead'>('translate'),
    maxCycles: invocation.integer('max-cycles'),
    ...timingOptions(invocation),
    ...guestOptions(invocation),
  };
  const { machine, image } = openProgram(invocation);
  options.io.onWait = listenWhileWaiting;
  listenWhileBusy();
  const { reference, subject, divergence, stopped } = compareEngines(machine, image, {
    ...options,
    shouldStop: isCtrlCPressed,
  });
  options.io.onWait = undefined;
  stopListening();
  const speeds = [['engine', 'cycles', 'seconds', 'MHz', 'compiled'], ...[reference, subject].map(speedRow)];
  const verdict = divergence ? describe(machine, divergence, subject.engine.name) : agreement(reference);
  options.io.say(`${table(speeds)}\n${stopped ? UNFINISHED[stopped] : verdict}`, 1);
  if (stopped) return INTERRUPTED_STATUS;
  return divergence ? 1 : 0;
}

function speedRow(report: Report): string[] {
  const { name, runSeconds, translateSeconds, compiledCycles } = report.engine;
  const seconds = (runSeconds + translateSeconds).toFixed(3);
  return [
    name,
    grouped(report.cycles),
    seconds,
    simulatedMegahertz(report).toFixed(2),
    share(compiledCycles, report.cycles),
  ];
}

function agreement({ stop, exitCode, fault, cycles, instructions }: Report): string {
  const ending = { exit: `exit status ${exitCode}`, limit: 'stopped at the limit', fault: `fault \`${fault?.kind}\`` };
  return `The engines agree: ${ending[stop]} after ${grouped(cycles)} cycles and ${grouped(instructions)} instructions.\n`;
}

function describe(
  machine: Machine,
  { cycle, seenAfter, instructions, differences }: Divergence,
  engine: string,
): string {
  const inFlight = instructions.map(({ stage, address, text }) => ['', stage, formatHex(machine, address), text]);
  const values = differences
    .slice(0, MOST_DIFFERENCES)
    .map(({ what, reference, subject }) => ['', what, reference, subject]);
  const more = differences.length - values.length;
  return [
    `The engines first differ in cycle ${cycle}.\n`,
    table(inFlight, 4),
    '\n',
    table([['', `after cycle ${seenAfter}`, 'interp', engine], ...values], 4),
    more > 0 ? `  and ${more} more\n` : '',
  ].join('');
}

import { diskTranslationStore } from '../../api/translation-store.js';
import { foldStacks, InputError, Simulator } from '../../api/index.js';
import type { EngineName } from '../../runtime/engines/simulator/report.js';
import { UsageError, type Command, type Invocation } from '../command.js';
import { drive } from '../drive.js';
import { serveGdb } from '../gdb-server.js';
import { checkOutputs, writeOutputs } from '../output-files.js';
import { GUEST_OPTIONS, guestOptions, LOAD_OPTIONS, openProgram, TIMING_OPTIONS, timingOptions } from '../program.js';
import { formatStatistics, grouped } from '../../runtime/tools/text/statistics.js';
import { describeFault } from '../../runtime/tools/text/stops.js';
import { TRACE_OPTIONS, TracedRun, traceFiles, traceRequest } from '../traces.js';

const STATUS = { limit: 124, fault: 125, interrupted: 130, killed: 137, closed: 0, break: 0 };

export const command: Command = {
  summary: 'Run a program, and exit with its status.',
  operands: ['MACHINE', 'PROGRAM'],
  takesGuestArguments: true,
  errorStatus: STATUS.fault,
  options: {
    engine: { help: 'Default `compiled`. `interp` is the reference.', value: ['compiled', 'interp', 'early'] },
    translate: { help: 'When code is translated. Default `hot`.', value: ['hot', 'first', 'ahead'] },
    'no-cache': { help: 'Neither read nor write the translation cache.' },
    ...TIMING_OPTIONS,
    stats: { help: 'Print statistics on standard error.' },
    report: { help: 'Write them as JSON.', value: 'FILE' },
    folded: { help: 'Write cycles by path of calls, for flame graphs.', value: 'FILE' },
    ...TRACE_OPTIONS,
    gdb: { help: 'Wait for GDB on 127.0.0.1. Port 0 takes any that is free.', value: 'PORT' },
    ...LOAD_OPTIONS,
    ...GUEST_OPTIONS,
  },
  run,
};

async function run(invocation: Invocation): Promise<number> {
  const limit = invocation.integer('max-cycles') ?? Infinity;
  const [reportFile, foldedFile] = ['report', 'folded'].map((option) => invocation.text(option));
  const request = traceRequest(invocation);
  const port = invocation.integer('gdb', 0, 0xffff);
  if (request && port !== undefined) throw new UsageError('--trace and --gdb cannot be used together');
  const options = {
    engine: invocation.text<EngineName>('engine'),
    translate: invocation.text<'hot' | 'first' | 'ahead'>('translate'),
    profile: invocation.has('stats') || foldedFile !== undefined,
    translationStore: invocation.has('no-cache') ? undefined : diskTranslationStore(),
    ...timingOptions(invocation),
    ...guestOptions(invocation),
  };
  const { io } = options;
  const { machine, image } = openProgram(invocation);
  checkOutputs([
    ...(reportFile === undefined ? [] : [{ file: reportFile, option: '--report' }]),
    ...(foldedFile === undefined ? [] : [{ file: foldedFile, option: '--folded' }]),
    ...traceFiles(request),
  ]);
  // It is never disposed of: the process ends sooner than its memory could be cleared.
  const first = new Simulator(machine, image, options);
  const traced = request && new TracedRun(first, io, request);
  const start = (args = options.args): Simulator => {
    const program = openProgram(invocation);
    return new Simulator(program.machine, program.image, { ...options, args });
  };
  const running =
    port === undefined
      ? drive(first, io, limit, (cycles) => (traced ?? first).run(cycles)).then((stop) => ({ simulator: first, stop }))
      : serveGdb(first, { file: invocation.operands[1], start }, io, limit, port);
  const { simulator, stop } = await running.finally(() => io.flush());
  traced?.end();

  const report = simulator.report();
  if (stop === 'fault') io.say(`${describeFault(simulator, report)}\n`);
  else if (stop !== 'exit' && stop !== 'closed')
    io.say(`cyclesmith: ${stop === 'limit' ? 'stopped' : stop} after ${grouped(report.cycles)} cycles\n`);
  const profile = options.profile ? simulator.profile() : undefined;
  if (invocation.has('stats')) io.say(formatStatistics(report, profile));
  if (reportFile) writeOutputs([[reportFile, `${JSON.stringify(report, undefined, 2)}\n`]]);
  if (foldedFile) writeOutputs([[foldedFile, foldStacks(profile!)]]);
  traced?.throwIfFailed();
  if (io.failure && io.failure.code !== 'EPIPE')
    throw InputError.of(`cannot write the guest's output: ${io.failure.code}`);
  return stop === 'exit' ? report.exitCode! & 0xff : STATUS[stop];
}

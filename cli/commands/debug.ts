import { Session, type Motion } from '../../runtime/tools/debug/session.js';
import { InputError, MemoryIo, Simulator, type HostIo } from '../../api/index.js';
import type { NodeIo } from '../../runtime/node/io.js';
import type { Command, Invocation } from '../command.js';
import { COMMANDS, namesOf, parseCommand, QUIT, type Context } from '../debugger/commands.js';
import { scriptLines, typedLines } from '../debugger/lines.js';
import { Views } from '../debugger/views.js';
import { drive } from '../drive.js';
import { print } from '../output.js';
import {
  GUEST_OPTIONS,
  guestOptions,
  LOAD_OPTIONS,
  openProgram,
  readProgram,
  TIMING_OPTIONS,
  timingOptions,
} from '../program.js';
import { grouped, printable } from '../../runtime/tools/text/statistics.js';

export const command: Command = {
  summary: 'Debug a program, at a terminal or with commands from standard input.',
  operands: ['MACHINE', 'PROGRAM'],
  takesGuestArguments: true,
  options: {
    input: { help: "The guest's standard input. By default it is the terminal, or else empty.", value: 'FILE' },
    engine: { help: 'What runs between stops. Default `compiled`.', value: ['compiled', 'interp', 'early'] },
    ...TIMING_OPTIONS,
    ...LOAD_OPTIONS,
    ...GUEST_OPTIONS,
  },
  run,
};

async function run(invocation: Invocation): Promise<number> {
  const limit = invocation.integer('max-cycles') ?? Infinity;
  const { io, ...guest } = guestOptions(invocation);
  const { machine, image } = openProgram(invocation);
  const simulator = new Simulator(machine, image, {
    ...guest,
    ...timingOptions(invocation),
    io: guestIo(io, invocation.text('input')),
    engine: invocation.text<'compiled' | 'interp' | 'early'>('engine'),
    profile: true,
  });
  const session = new Session(simulator);
  const context = { session, views: new Views(session), mainFile: invocation.operands[1] };
  const interactive = io.isTerminal(0) && io.isTerminal(1);
  const show = (text: string): void => {
    io.say('', 1);
    print(text);
  };
  // Ctrl-C must not end the debugger, even just as a motion ends.
  if (interactive) process.on('SIGINT', () => undefined);

  show(`${interactive ? '`help` lists the commands.\n' : ''}${context.views.position()}`);
  const words = [...COMMANDS.map((it) => namesOf(it)[0]), ...image.symbols.map(({ name }) => printable(name))];
  let status = 0;
  let repeated = '';
  for await (const typed of interactive ? typedLines(words) : scriptLines()) {
    const line = typed.trim() || repeated;
    repeated = '';
    if (line === '' || line.startsWith('#')) continue;
    try {
      const { command, argument } = parseCommand(line);
      if (command === QUIT) break;
      const result = command.run(argument, context);
      if (typeof result !== 'string' && interactive) repeated = line;
      show(typeof result === 'string' ? result : await move(result, context, io, limit));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      io.say(`${error.message.split('\n').map(printable).join('\n')}\n`);
      if (!interactive) status = 1;
    }
  }
  process.stdin.destroy();
  return status;
}

/** The guest reads standard input only where that is a terminal: otherwise it holds our commands. */
function guestIo(io: NodeIo, inputFile: string | undefined): HostIo {
  if (inputFile === undefined && io.isTerminal(0)) return io;
  const input = new MemoryIo(inputFile === undefined ? '' : readProgram(inputFile));
  return {
    files: io.files,
    read: (length) => input.read(length),
    write: (stream, bytes) => io.write(stream, bytes),
    isTerminal: (stream) => stream !== 0 && io.isTerminal(stream),
    warn: (message) => io.warn(message),
  };
}

async function move(
  motion: Motion,
  { session, views }: Omit<Context, 'mainFile'>,
  io: NodeIo,
  limit: number,
): Promise<string> {
  const { simulator } = session;
  if (simulator.core.ending && simulator.run(0) !== 'limit') throw InputError.of('the program has ended');
  const outcome = await drive(simulator, io, limit, session.start(motion));
  motion.return('done');
  if (outcome === 'limit') return `stopped at the limit of ${grouped(limit)} cycles\n`;
  return outcome === 'interrupted'
    ? `interrupted\n${await move(session.align(), { session, views }, io, limit)}`
    : views.halt(outcome);
}

import { realpathSync } from 'node:fs';
import type { AddressInfo, Socket } from 'node:net';
import { GdbStub } from '../runtime/tools/debug/gdb/stub.js';
import { InputError, type Simulator, type Stop } from '../api/index.js';
import type { NodeIo } from '../runtime/node/io.js';
import { drive } from './drive.js';
import { formatStatistics, printable } from '../runtime/tools/text/statistics.js';

const HOST = '127.0.0.1';
/** Anything else, such as a request from a web page, is not from GDB. */
const FIRST_BYTES = '+-$\x03';
const REASONS: Readonly<Record<string, string>> = { EADDRINUSE: 'the port is in use', EACCES: 'permission denied' };

/** The spellings of OpenOCD, J-Link and QEMU, which IDEs send. */
const RESET = /^(?:reset(?:\s+(?:halt|init|run|\d+))?|system_reset)$/;
const MONITOR_HELP = `monitor cycles  prints the cycle count
monitor stats   prints the statistics so far
monitor reset   starts the program afresh, and stops at its entry
monitor halt    leaves it stopped
`;

/** The program that GDB debugs. */
export interface GdbProgram {
  readonly file: string;
  /** Reads the file again, and starts it with these arguments, or else with those of the command line. */
  start(args?: readonly string[]): Simulator;
}

/** Waits for GDB, and runs as it says. If it detaches, the run goes on alone. Gives the last run, and how it stopped. */
export async function serveGdb(
  simulator: Simulator,
  program: GdbProgram,
  io: NodeIo,
  limit: number,
  port: number,
): Promise<{ simulator: Simulator; stop: Stop | 'break' | 'interrupted' | 'killed' }> {
  const { socket, first } = await accept(io, port);
  let lastArgs: readonly string[] | undefined;
  const stub: GdbStub = new GdbStub(simulator, {
    send: (bytes) => socket.write(bytes, 'latin1'),
    monitor: (command) => monitor(stub, command),
    warn: (message) => io.warn(message),
    launch(args, file = program.file): Simulator {
      if (file !== program.file && !isSameFile(file, program.file))
        throw InputError.of(`GDB can run ${program.file}, not ${printable(file)}`);
      return program.start((lastArgs = args ?? lastArgs));
    },
  });
  let connected = true;
  let wake = (): void => undefined;
  const receive = (bytes: string): void => {
    stub.receive(bytes);
    wake();
  };
  socket.on('data', receive).on('close', () => {
    connected = false;
    if (stub.state === 'stopped' || stub.state === 'running') stub.state = 'killed';
    wake();
  });
  receive(first);
  socket.resume();

  let cut: 'limit' | 'interrupted' | undefined;
  const interrupt = (): void => {
    cut = 'interrupted';
    wake();
  };
  while (!cut && connected && stub.inSession) {
    if (stub.state === 'running') {
      const outcome = await drive(stub.simulator, io, limit, (cycles) => stub.advance(cycles));
      if (outcome !== 'stopped') cut = outcome;
      continue;
    }
    process.on('SIGINT', interrupt);
    await new Promise<void>((resolve) => (wake = resolve));
    process.off('SIGINT', interrupt);
  }
  if (cut) stub.terminate(cut);
  socket.off('data', receive).end().unref();
  const last = stub.simulator;
  const alone = stub.state === 'detached' ? await drive(last, io, limit, (cycles) => last.run(cycles)) : undefined;
  return { simulator: last, stop: alone ?? last.core.ending?.stop ?? cut ?? 'killed' };
}

/** The first connection that speaks the protocol, paused, and what it has said. */
async function accept(io: NodeIo, port: number): Promise<{ socket: Socket; first: string }> {
  const { createServer } = await import('node:net');
  return new Promise((resolve, reject) => {
    const silent = new Set<Socket>();
    const server = createServer({ noDelay: true }, (socket) => {
      silent.add(socket);
      // A connection that fails also closes, and that is what counts.
      socket.setEncoding('latin1').on('error', () => undefined);
      socket.once('data', (first: string) => {
        silent.delete(socket);
        if (!FIRST_BYTES.includes(first[0])) return void socket.destroy();
        server.close();
        for (const other of silent) other.destroy();
        resolve({ socket: socket.pause(), first });
      });
    });
    server.on('error', ({ code = '', message }: NodeJS.ErrnoException) =>
      reject(InputError.of(`cannot listen on ${HOST}:${port}: ${REASONS[code] ?? message}`)),
    );
    server.listen(port, HOST, () =>
      io.say(`cyclesmith: waiting for GDB: target remote ${HOST}:${(server.address() as AddressInfo).port}\n`),
    );
  });
}

function monitor(stub: GdbStub, command: string): string {
  if (command === 'cycles') return `${stub.simulator.cycles}\n`;
  if (command === 'stats') return formatStatistics(stub.simulator.report());
  // GDB sends commands only while the program is stopped.
  if (command === 'halt') return '';
  if (!RESET.test(command)) return MONITOR_HELP;
  try {
    stub.reset();
    return '';
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `cannot reset: ${error.message}\n`;
  }
}

function isSameFile(first: string, second: string): boolean {
  try {
    return realpathSync(first) === realpathSync(second);
  } catch {
    return false;
  }
}

import type { AddressInfo, Socket } from 'node:net';
import { GdbStub } from '../runtime/tools/debug/gdb/stub.js';
import { InputError, type Simulator, type Stop } from '../api/index.js';
import type { NodeIo } from '../runtime/node/io.js';
import { drive } from './drive.js';
import { formatStatistics } from '../runtime/tools/text/statistics.js';

const HOST = '127.0.0.1';
/** Anything else, such as a request from a web page, is not from GDB. */
const FIRST_BYTES = '+-$\x03';
const REASONS: Readonly<Record<string, string>> = { EADDRINUSE: 'the port is in use', EACCES: 'permission denied' };

/** Waits for GDB, and runs as it says. If it detaches, the run goes on alone. */
export async function serveGdb(
  simulator: Simulator,
  io: NodeIo,
  limit: number,
  port: number,
): Promise<Stop | 'break' | 'interrupted' | 'killed'> {
  const { socket, first } = await accept(io, port);
  const stub = new GdbStub(
    simulator,
    (bytes) => socket.write(bytes, 'latin1'),
    (command) => monitor(simulator, command),
  );
  let wake = (): void => undefined;
  const receive = (bytes: string): void => {
    stub.receive(bytes);
    wake();
  };
  socket.on('data', receive).on('close', () => {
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
  while (!cut && (stub.state === 'stopped' || stub.state === 'running')) {
    if (stub.state === 'running') {
      const outcome = await drive(simulator, io, limit, (cycles) => stub.advance(cycles));
      if (outcome !== 'stopped') cut = outcome;
      continue;
    }
    process.on('SIGINT', interrupt);
    await new Promise<void>((resolve) => (wake = resolve));
    process.off('SIGINT', interrupt);
  }
  if (cut) stub.terminate(cut);
  socket.off('data', receive).end().unref();
  if (stub.state === 'detached') return drive(simulator, io, limit, (cycles) => simulator.run(cycles));
  return simulator.core.ending?.stop ?? cut ?? 'killed';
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

function monitor(simulator: Simulator, command: string): string {
  if (command === 'cycles') return `${simulator.cycles}\n`;
  if (command === 'stats') return formatStatistics(simulator.report());
  return 'monitor cycles  prints the cycle count\nmonitor stats   prints the statistics so far\n';
}

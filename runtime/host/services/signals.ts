// Signals that a process sends to itself, as `abort` and `raise` do. They are ignored, blocked or fatal.
import type { Call, Service } from '../call.js';
import { SystemError } from '../io.js';
import { PROCESS_ID, type Process } from '../process.js';

const LAST_SIGNAL = 128;

export const signalServices: Record<string, Service> = {
  rt_sigaction(call, { memory, state }) {
    const [signal, action, previous] = [call.unsigned(0), call.unsigned(1), call.unsigned(2)];
    if (signal < 1 || signal > LAST_SIGNAL || (action && signal === call.constants.SIGKILL))
      throw new SystemError('EINVAL');
    const layout = call.structure('sigaction');
    const { actions } = state.signals;
    const old = Uint8Array.from(actions[signal]?.bytes ?? new Uint8Array(layout.size));
    if (action) {
      const handler = Number(memory.readField(action, layout, 'handler'));
      actions[signal] = { handler, bytes: Array.from(memory.read(action, layout.size)) };
    }
    if (previous) memory.write(previous, old);
    return 0;
  },
  rt_sigprocmask(call, process) {
    const { signals } = process.state;
    const old = signals.blocked;
    if (call.unsigned(3) > LAST_SIGNAL / 8) throw new SystemError('EINVAL');
    if (call.unsigned(1)) signals.blocked = newMask(call, old, readSet(call, process, call.unsigned(1)));
    if (call.unsigned(2)) writeSet(call, process, call.unsigned(2), old);
    for (const signal of signals.pending.splice(0)) process.raise(signal, call.constants);
    return 0;
  },
  /** Gives the seconds that the last alarm had left. */
  alarm(call, process) {
    const now = Number(process.nanoseconds()) / 1e9;
    const left = (process.state.alarmSeconds ?? 0) - now;
    process.state.alarmSeconds = call.unsigned(0) ? now + call.unsigned(0) : undefined;
    if (call.unsigned(0)) process.warnOnce('the alarm will not ring: timer signals are not simulated');
    return left > 0 ? Math.max(Math.round(left), 1) : 0;
  },
  kill: (call, process) => send(call, process, call.signed(0) || PROCESS_ID, call.unsigned(1)),
  tgkill: (call, process) => send(call, process, call.signed(1), call.unsigned(2)),
};

function newMask(call: Call, old: number[], given: number[]): number[] {
  const how = call.signed(0);
  if (how === call.constants.SIG_BLOCK) return [...new Set([...old, ...given])];
  if (how === call.constants.SIG_UNBLOCK) return old.filter((signal) => !given.includes(signal));
  if (how === call.constants.SIG_SETMASK) return given;
  throw new SystemError('EINVAL');
}

function readSet(call: Call, { memory }: Process, address: number): number[] {
  const bits = 8 * call.wordBytes;
  const has = (bit: number): boolean =>
    Math.floor(memory.readElement(address, Math.floor(bit / bits), call.wordBytes) / 2 ** (bit % bits)) % 2 === 1;
  return Array.from({ length: 8 * call.unsigned(3) }, (_, bit) => bit + 1).filter((signal) => has(signal - 1));
}

function writeSet(call: Call, { memory }: Process, address: number, signals: readonly number[]): void {
  const set = signals.reduce((bits, signal) => bits | (1n << BigInt(signal - 1)), 0n);
  const length = Math.floor(call.unsigned(3) / call.wordBytes);
  const words = Array.from({ length }, (_, index) => set >> BigInt(8 * call.wordBytes * index));
  memory.writeArray(address, call.wordBytes, words);
}

function send(call: Call, process: Process, target: number, signal: number): number {
  if (signal > LAST_SIGNAL) throw new SystemError('EINVAL');
  if (target !== PROCESS_ID) throw new SystemError('ESRCH');
  if (signal !== 0) process.raise(signal, call.constants);
  return 0;
}

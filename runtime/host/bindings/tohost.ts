import type { ProgramImage } from '../../contract/image.js';
import type { Device, DeviceAccess } from '../../state/memory.js';
import { Call } from '../call.js';
import { attempt } from '../io.js';
import { addressOf } from '../layout.js';
import type { Process } from '../process.js';
import { SERVICES } from '../services/index.js';

const WORD_BYTES = 8;
/** How long the low half of a command waits for the high half. An odd low half alone is an exit. */
const PATIENCE_CYCLES = 100;
const [SYSTEM, CONSOLE] = [0, 1];
const [READ, WRITE] = [0, 1];
/** The protocol has call numbers of its own, whatever the machine. */
// prettier-ignore
const CALLS: Readonly<Record<number, string>> = { 57: 'close', 62: 'lseek', 63: 'read', 64: 'write', 93: 'exit' };

/** The host's end of a 64-bit mailbox: a device in bits 63 to 56, a command in 55 to 48, and a payload. */
export class Tohost implements Device {
  private constructor(
    private readonly process: Process,
    private readonly address: number,
    private readonly replyAddress: number | undefined,
  ) {}

  static attach(process: Process, image: ProgramImage): Tohost | undefined {
    const { tohost } = process.machine.host;
    const address = tohost && addressOf(image, tohost.symbol);
    if (!tohost || address === undefined || !process.guest.memory.canRead(address, 1)) return undefined;
    const device = new Tohost(process, address, addressOf(image, tohost.reply));
    // A 32-bit `tohost` may have its neighbour where the high half would be.
    const next = image.symbols.some((symbol) => symbol.address === address + 4 && symbol.name === tohost.reply);
    process.guest.mapDevice(address, next ? 4 : WORD_BYTES, device);
    return device;
  }

  /** A guest that polls is waiting for its command to be taken. */
  load(): bigint {
    if (this.process.state.tohost.low !== undefined) this.execute();
    return 0n;
  }

  store({ address, bytes, cycle }: DeviceAccess, stored: bigint): void {
    const value = BigInt.asUintN(8 * bytes, stored);
    const { state, guest } = this.process;
    if (bytes === WORD_BYTES) {
      state.tohost = { low: Number(value & 0xffff_ffffn), high: Number(value >> 32n) };
    } else if (address < this.address + 4 === guest.memory.littleEndian) {
      if (state.tohost.low !== undefined) this.execute();
      state.tohost = { ...state.tohost, low: Number(value), deadline: cycle + PATIENCE_CYCLES };
    } else if (value !== 0n || state.tohost.low !== undefined) {
      state.tohost.high = Number(value);
    }
    if (state.tohost.low !== undefined && state.tohost.high !== undefined) this.execute();
    else this.resume();
  }

  /** Sets the alarm for a command that is waiting. */
  resume(): void {
    const { deadline } = this.process.state.tohost;
    if (deadline === undefined) return;
    this.process.guest.setAlarm(deadline, () => {
      if (this.process.state.tohost.deadline === deadline) this.execute();
    });
  }

  private execute(): void {
    const { process } = this;
    const { low = 0, high = 0 } = process.state.tohost;
    process.state.tohost = {};
    if (low === 0 && high === 0) return;
    attempt(
      () => {
        const payload = this.answer(high >>> 24, (high >>> 16) & 0xff, low);
        if (payload === undefined || this.replyAddress === undefined) return;
        process.memory.writeInteger(this.replyAddress, WORD_BYTES, (BigInt(high >>> 16) << 48n) | BigInt(payload));
      },
      (code) => process.noteFailure(code),
    );
  }

  private answer(device: number, command: number, payload: number): number | void {
    const { process } = this;
    if (device === SYSTEM && command === 0) {
      if (payload % 2 === 0) return this.systemCall(payload);
      // A failing test's number must not look like success.
      const status = payload >>> 1;
      return process.exit(status > 0 && status % 256 === 0 ? 255 : status);
    }
    if (device === CONSOLE && command === WRITE) return process.terminal.write(1, Uint8Array.of(payload));
    if (device === CONSOLE && command === READ) {
      const [byte] = process.terminal.read(1);
      return byte === undefined ? undefined : 0x100 | byte;
    }
    process.warnOnce(`unknown tohost command: device ${device}, command ${command}`);
  }

  /** The block holds the call's number and then its arguments. The result replaces the number. */
  private systemCall(block: number): number {
    const { process } = this;
    const word = (index: number): number =>
      Number(BigInt.asIntN(32, process.memory.readInteger(block + index * WORD_BYTES, WORD_BYTES)));
    const number = word(0);
    if (!(number in CALLS)) process.warnOnce(`unknown tohost call: ${number}`);
    const service = CALLS[number] ?? 'unsupported';
    const convention = { arguments: [1, 2, 3].map((index) => ({ value: word(index) })), result: [] };
    const result = new Call(process, convention, { service }, SERVICES[service]).run();
    if (result !== undefined) process.memory.writeInteger(block, WORD_BYTES, result);
    return 1;
  }
}

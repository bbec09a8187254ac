import { concatenate } from '../../../base/bytes.js';
import type { Stop } from '../../../engines/simulator/report.js';
import type { Simulator } from '../../../engines/simulator/simulator.js';
import { controlFlow, isAligned } from '../position.js';
import type { WatchKind } from '../../../engines/core/stops.js';
import { frame, fromHex, PACKET_SIZE, PacketReader, toHex, unescape } from './packets.js';
import { GdbTarget } from './target.js';

/** GDB's own numbers, which are the same for every target. */
const SIGNAL = { interrupt: 2, illegal: 4, trap: 5, segmentation: 11, cpuLimit: 24 };
const MEMORY_FAULTS = ['fetch', 'load', 'store'];
const MALFORMED = 'E16';
const BAD_ADDRESS = 'E0e';
const UNSUPPORTED = '';
const THREAD = '1';
const FEATURES = 'qXfer:features:read+;QStartNoAckMode+;vContSupported+;swbreak+;hwbreak+';
/** By the type in a `Z` packet. */
const WATCHES: Readonly<Record<string, WatchKind>> = { 2: 'write', 3: 'read', 4: 'access' };
const WATCH_REASONS: Record<WatchKind, string> = { write: 'watch', read: 'rwatch', access: 'awatch' };

/** Takes what its pattern captured. Gives the reply, unless that comes later or never. */
type Handler = (...fields: string[]) => string | undefined;

const number = (digits: string): number => parseInt(digits, 16);
const big = (digits: string): bigint => BigInt(`0x${digits}`);

/** The target's side of GDB's remote protocol, in all-stop mode. Its owner calls `advance` while it is `running`. */
export class GdbStub {
  state: 'stopped' | 'running' | 'detached' | 'killed' | 'ended' = 'stopped';
  private readonly target: GdbTarget;
  private readonly reader = new PacketReader();
  /** By type, address and size: how to remove each breakpoint and watchpoint. */
  private readonly points = new Map<string, () => void>();
  /** The types of the breakpoints at each address. */
  private readonly breakpoints = new Map<number, Set<string>>();
  private offered: string[] = [];
  private acknowledges = true;
  private lastSent = '';
  private lastStop = stopReply(SIGNAL.trap);
  /** The signal to give at the next instruction, if the run is to stop there. */
  private stopsWith: number | undefined;
  /** GDB will step over a watched access that has in fact been made. */
  private owesStep = false;

  constructor(
    private readonly simulator: Simulator,
    private readonly send: (bytes: string) => void,
    /** Answers `monitor`. */
    private readonly monitor: (command: string) => string,
  ) {
    this.target = new GdbTarget(simulator);
  }

  receive(bytes: string): void {
    for (const received of this.reader.read(bytes)) {
      if (received.kind === 'interrupt') this.stopsWith = SIGNAL.interrupt;
      else if (this.acknowledges) this.send({ resend: this.lastSent, damaged: '-', packet: '+' }[received.kind]);
      if (received.kind === 'packet') this.reply(this.answer(received.data));
    }
  }

  /** Runs for at most `cycles`. It gives `limit` if the run should go on. */
  advance(cycles: number): 'limit' | 'stopped' {
    if (this.state !== 'running') return 'stopped';
    const stop = this.stopsWith === undefined ? this.simulator.run(cycles) : this.simulator.step(cycles);
    if (stop === 'limit') return 'limit';
    if (stop === 'break' && this.simulator.lastBreak!.reason === 'step' && this.inDelaySlot()) return 'limit';
    this.state = stop === 'exit' ? 'ended' : 'stopped';
    this.reply((this.lastStop = this.describe(stop)));
    return 'stopped';
  }

  /** Tells GDB that the run has been ended from our side. */
  terminate(why: 'limit' | 'interrupted'): void {
    if (this.state === 'running') this.reply(`X${toHex([why === 'limit' ? SIGNAL.cpuLimit : SIGNAL.interrupt])}`);
    this.state = 'ended';
  }

  /** By a packet's name: the pattern of the rest, in which `#` stands for a number, and what to do. */
  private readonly handlers: Readonly<Record<string, [pattern: string, handler: Handler]>> = {
    '?': ['', () => this.lastStop],
    g: ['', () => toHex(concatenate(this.target.registers.map((register) => this.target.readRegister(register))))],
    G: ['(.*)', (digits) => this.writeRegisters(0, this.target.registers.length, digits)],
    p: ['#', (index) => this.readRegister(number(index))],
    P: ['#=(.*)', (index, digits) => this.writeRegisters(number(index), 1, digits)],
    m: ['#,#', (address, size) => this.readMemory(big(address), number(size))],
    M: ['#,#:(.*)', (address, size, digits) => this.writeMemory(big(address), number(size), fromHex(digits))],
    X: ['#,#:(.*)', (address, size, data) => this.writeMemory(big(address), number(size), bytesOf(unescape(data)))],
    Z: ['#,#,#(?:;.*)?', (type, address, size) => this.setPoint(type, big(address), number(size), true)],
    z: ['#,#,#', (type, address, size) => this.setPoint(type, big(address), number(size), false)],
    c: ['#?', (address) => this.resume(false, address)],
    s: ['#?', (address) => this.resume(true, address)],
    C: ['#(?:;#)?', (_signal, address) => this.resume(false, address)],
    S: ['#(?:;#)?', (_signal, address) => this.resume(true, address)],
    'vCont?': ['', () => 'vCont;c;C;s;S'],
    // There is one thread, so the first action is the one that applies.
    vCont: [';([cCsS]).*', (action) => this.resume(action.toLowerCase() === 's')],
    D: ['(?:;#)?', () => this.leave('detached', 'OK')],
    k: ['', () => this.leave('killed', undefined)],
    vKill: [';#', () => this.leave('killed', 'OK')],
    H: ['.*', () => 'OK'],
    T: ['.*', () => 'OK'],
    qC: ['', () => `QC${THREAD}`],
    qfThreadInfo: ['', () => `m${THREAD}`],
    qsThreadInfo: ['', () => 'l'],
    qAttached: ['.*', () => '0'],
    qSupported: [':?(.*)', (features) => this.negotiate(features)],
    QStartNoAckMode: ['', () => this.stopAcknowledging()],
    'qXfer:features:read': [':([^:]*):#,#', (annex, at, size) => this.describeTarget(annex, number(at), number(size))],
    qRcmd: [',(.*)', (digits) => this.runMonitor(fromHex(digits))],
  };

  private answer(packet: string): string | undefined {
    const [name] = /^(?:qXfer:\w+:\w+|[qQv]\w*\??|.?)/s.exec(packet)!;
    if (!Object.hasOwn(this.handlers, name)) return UNSUPPORTED;
    const [pattern, handler] = this.handlers[name];
    const fields = new RegExp(`^${pattern.replaceAll('#', '([\\da-fA-F]{1,16})')}$`, 's').exec(
      packet.slice(name.length),
    );
    return fields ? handler(...fields.slice(1)) : MALFORMED;
  }

  private reply(data: string | undefined): void {
    if (data !== undefined) this.send((this.lastSent = frame(data)));
  }

  private negotiate(features: string): string {
    this.offered = features.split(';');
    return `PacketSize=${PACKET_SIZE.toString(16)};${FEATURES}`;
  }

  private stopAcknowledging(): string {
    this.acknowledges = false;
    return 'OK';
  }

  private describeTarget(annex: string, offset: number, length: number): string {
    if (annex !== 'target.xml') return 'E00';
    const { description } = this.target;
    return `${offset + length < description.length ? 'm' : 'l'}${description.slice(offset, offset + length)}`;
  }

  private runMonitor(command: Uint8Array | undefined): string {
    if (!command) return MALFORMED;
    const lines = this.monitor(new TextDecoder().decode(command).trim()).match(/.*\n/g) ?? [];
    for (const line of lines) this.reply(`O${toHex(new TextEncoder().encode(line))}`);
    return 'OK';
  }

  private readRegister(index: number): string {
    const register = this.target.registers.at(index);
    return register ? toHex(this.target.readRegister(register)) : MALFORMED;
  }

  private writeRegisters(first: number, count: number, digits: string): string {
    const registers = this.target.registers.slice(first, first + count);
    const bytes = fromHex(digits);
    if (!bytes?.length || bytes.length !== registers.reduce((sum, { bits }) => sum + bits / 8, 0)) return MALFORMED;
    let offset = 0;
    const values = registers.map(({ bits }) => bytes.subarray(offset, (offset += bits / 8)));
    // A view that was not changed must not undo a change to the register under it.
    const changed = registers.map((register, i) => toHex(this.target.readRegister(register)) !== toHex(values[i]));
    registers.forEach((register, i) => changed[i] && this.target.writeRegister(register, values[i]));
    return 'OK';
  }

  /** Gives as much as can be read. */
  private readMemory(gdbAddress: bigint, wanted: number): string {
    const { memory, address } = this.target.locate(gdbAddress);
    const most = Math.min(wanted, PACKET_SIZE / 2 / memory.unitBytes);
    let size = 0;
    while (size < most && memory.canRead(address + size, 1)) size++;
    return size === 0 && wanted > 0 ? BAD_ADDRESS : toHex(memory.read(address, size));
  }

  private writeMemory(gdbAddress: bigint, size: number, bytes: Uint8Array | undefined): string {
    const { memory, address } = this.target.locate(gdbAddress);
    if (bytes?.length !== size * memory.unitBytes) return MALFORMED;
    if (!memory.canRead(address, size)) return BAD_ADDRESS;
    if (size > 0) this.simulator.writeMemory(address, bytes, memory.spec.name);
    return 'OK';
  }

  /** Setting or removing one twice is as doing it once. */
  private setPoint(type: string, gdbAddress: bigint, size: number, present: boolean): string {
    if (number(type) > 4) return UNSUPPORTED;
    const { memory, address } = this.target.locate(gdbAddress);
    const kind = WATCHES[type] as WatchKind | undefined;
    if (kind && (size === 0 || address + size > memory.limit)) return BAD_ADDRESS;
    const key = `${type} ${gdbAddress} ${kind ? size : ''}`;
    this.points.get(key)?.();
    this.points.delete(key);
    if (!present) return 'OK';
    const remove = kind
      ? this.simulator.watch(address, size, kind, memory.spec.name)
      : this.addBreakpoint(type, address);
    this.points.set(key, remove);
    return 'OK';
  }

  private addBreakpoint(type: string, address: number): () => void {
    const types = this.breakpoints.get(address) ?? new Set();
    this.breakpoints.set(address, types.add(type));
    this.simulator.setBreakpoint(address);
    return () => {
      types.delete(type);
      if (types.size === 0) this.simulator.clearBreakpoint(address);
    };
  }

  /** A signal is not passed on: a guest that has faulted cannot go on, and any other needs none. */
  private resume(steps: boolean, address?: string): string | undefined {
    const { simulator } = this;
    if (simulator.core.ending?.stop === 'fault') return this.leave('ended', `X${this.lastStop.slice(1, 3)}`);
    if (this.owesStep) {
      this.owesStep = false;
      return (this.lastStop = stopReply(SIGNAL.trap));
    }
    if (address !== undefined) simulator.pc = this.target.locate(big(address)).address;
    this.stopsWith ??= steps ? SIGNAL.trap : undefined;
    this.state = 'running';
    return undefined;
  }

  private leave(state: GdbStub['state'], reply: string | undefined): string | undefined {
    for (const remove of this.points.values()) remove();
    this.points.clear();
    this.state = state;
    return reply;
  }

  /** GDB takes a jump and its delay slots for one instruction, and could not go on from between them. */
  private inDelaySlot(): boolean {
    const { simulator } = this;
    if (simulator.machine.spec.pipeline.kind !== 'interlocked') return false;
    return !isAligned(simulator) || controlFlow(simulator).pending.length > 0;
  }

  private describe(stop: Exclude<Stop, 'limit'> | 'break'): string {
    const { lastBreak, core } = this.simulator;
    const { stopsWith = SIGNAL.trap } = this;
    this.stopsWith = undefined;
    if (stop !== 'break') {
      const ending = core.ending!;
      if (ending.stop === 'exit') return `W${toHex([ending.status & 0xff])}`;
      return stopReply(MEMORY_FAULTS.includes(ending.fault.kind) ? SIGNAL.segmentation : SIGNAL.illegal);
    }
    if (lastBreak!.reason === 'watchpoint') {
      this.owesStep = this.target.spec.watchesEarly ?? false;
      return stopReply(SIGNAL.trap, `${WATCH_REASONS[lastBreak!.kind]}:${lastBreak!.address.toString(16)};`);
    }
    if (lastBreak!.reason === 'step') return stopReply(stopsWith);
    const reason = this.breakpoints.get(lastBreak!.address)?.has('0') ? 'swbreak' : 'hwbreak';
    return stopReply(SIGNAL.trap, this.offered.includes(`${reason}+`) ? `${reason}:;` : '');
  }
}

function stopReply(signal: number, reason = ''): string {
  return `T${toHex([signal])}${reason}thread:${THREAD};`;
}

function bytesOf(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

import { concatenate } from '../../../base/bytes.js';
import { InputError } from '../../../base/diagnostic.js';
import { GDB_SIGNALS } from '../../../contract/gdb-spec.js';
import type { Simulator } from '../../../engines/simulator/simulator.js';
import { controlFlow, isAligned } from '../position.js';
import type { WatchKind } from '../../../engines/core/stops.js';
import { Debuggee, type Download } from './debuggee.js';
import { frame, fromHex, PACKET_SIZE, PacketReader, toHex, unescape } from './packets.js';
import { GdbPoints, type GdbPoint } from './points.js';
import { GdbTarget } from './target.js';

const { SIGINT, SIGKILL, SIGTRAP, SIGXCPU } = GDB_SIGNALS;
const CANNOT_START = 'E02';
const MALFORMED = 'E16';
const BAD_ADDRESS = 'E0e';
const UNSUPPORTED = '';
const THREAD = '1';
const FEATURES = 'qXfer:features:read+;QStartNoAckMode+;vContSupported+;swbreak+;hwbreak+';
/** By the type in a `Z` packet. */
const POINT_KINDS: readonly GdbPoint['kind'][] = ['swbreak', 'hwbreak', 'write', 'read', 'access'];
const WATCH_REASONS: Record<WatchKind, string> = { write: 'watch', read: 'rwatch', access: 'awatch' };

/** Takes what its pattern captured. Gives the reply, unless that comes later or never. */
type Handler = (...fields: string[]) => string | undefined;

const number = (digits: string): number => parseInt(digits, 16);
const big = (digits: string): bigint => BigInt(`0x${digits}`);

/** What the stub needs of its owner. */
export interface GdbOwner {
  send(bytes: string): void;
  /** Gives the text that answers a `monitor` command. */
  monitor(command: string): string;
  /**
   * Starts the program afresh, or fails with an `InputError`. Without `args` it has those of the last start. `file` is
   * the program that GDB has named, if it has named one.
   */
  launch(args?: readonly string[], file?: string): Simulator;
  /** Tells the user what the protocol has no room for. */
  warn(message: string): void;
}

/** The target's side of GDB's remote protocol, in all-stop mode. Its owner calls `advance` while it is `running`. */
export class GdbStub {
  state: 'stopped' | 'running' | 'detached' | 'killed' | 'ended' = 'stopped';
  /** Under `target extended-remote` the connection outlasts the program, which `run` starts again. */
  private extended = false;
  private debuggee!: Debuggee;
  private target!: GdbTarget;
  private points!: GdbPoints;
  private readonly reader = new PacketReader();
  private offered: string[] = [];
  private acknowledges = true;
  private lastSent = '';
  private lastStop = '';
  /** The signal to give at the next instruction, if the run is to stop there. */
  private stopsWith: number | undefined;
  /** GDB will step over a watched access that has in fact been made. */
  private owesStep = false;

  constructor(
    simulator: Simulator,
    private readonly owner: GdbOwner,
  ) {
    this.attach(new Debuggee(simulator));
  }

  /** `run` and `reset` replace it. */
  get simulator(): Simulator {
    return this.debuggee.simulator;
  }

  /** GDB may have more to ask. */
  get inSession(): boolean {
    return this.state === 'stopped' || this.state === 'running' || (this.extended && this.state !== 'detached');
  }

  /** Starts the program afresh, with GDB's breakpoints and what `load` has written. It may fail with an `InputError`. */
  reset(): void {
    const points = this.points.all;
    this.restart(this.owner.launch(), this.debuggee.download);
    for (const point of points) this.points.add(point);
  }

  receive(bytes: string): void {
    for (const received of this.reader.read(bytes)) {
      if (received.kind === 'interrupt') this.stopsWith = SIGINT;
      else if (this.acknowledges) this.owner.send({ resend: this.lastSent, damaged: '-', packet: '+' }[received.kind]);
      if (received.kind === 'packet') this.reply(this.answer(received.data));
    }
  }

  /** Runs for at most `cycles`. It gives `limit` if the run should go on. */
  advance(cycles: number): 'limit' | 'stopped' {
    if (this.state !== 'running') return 'stopped';
    const stop = this.stopsWith === undefined ? this.simulator.run(cycles) : this.simulator.step(cycles);
    if (stop === 'limit') return 'limit';
    if (stop === 'break' && this.simulator.lastBreak!.reason === 'step' && this.inDelaySlot()) return 'limit';
    const signal = this.debuggee.stop();
    this.state = stop === 'exit' && signal === undefined ? 'ended' : 'stopped';
    this.reply((this.lastStop = signal === undefined ? this.describeStop() : stopReply(signal)));
    this.stopsWith = undefined;
    return 'stopped';
  }

  /** Tells GDB that the run has been ended from our side. */
  terminate(why: 'limit' | 'interrupted'): void {
    if (this.state === 'running') this.reply(deathReply(why === 'limit' ? SIGXCPU : SIGINT));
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
    Z: ['#,#,#(?:;.*)?', (type, address, size) => this.setPoint(number(type), big(address), number(size), true)],
    z: ['#,#,#', (type, address, size) => this.setPoint(number(type), big(address), number(size), false)],
    c: ['#?', (address) => this.resume(false, undefined, address)],
    s: ['#?', (address) => this.resume(true, undefined, address)],
    C: ['#(?:;#)?', (signal, address) => this.resume(false, signal, address)],
    S: ['#(?:;#)?', (signal, address) => this.resume(true, signal, address)],
    'vCont?': ['', () => 'vCont;c;C;s;S'],
    // There is one thread, so the first action is the one that applies.
    vCont: [';([cCsS])#?.*', (action, signal) => this.resume(action.toLowerCase() === 's', signal)],
    D: ['(?:;#)?', () => this.leave('detached', 'OK')],
    k: ['', () => this.kill(undefined)],
    vKill: [';#', () => this.kill('OK')],
    '!': ['', () => this.extend()],
    vRun: [';(.*)', (words) => this.run(words.split(';').map(fromHex))],
    R: ['.*', () => void this.run([new Uint8Array(0)])],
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
    if (data !== undefined) this.owner.send((this.lastSent = frame(data)));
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
    const lines = this.owner.monitor(new TextDecoder().decode(command).trim()).match(/.*\n/g) ?? [];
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
    if (size > 0) this.debuggee.writeMemory(address, bytes, memory.spec.name);
    return 'OK';
  }

  private setPoint(type: number, gdbAddress: bigint, size: number, present: boolean): string {
    const kind = POINT_KINDS.at(type);
    if (!kind) return UNSUPPORTED;
    const { memory, address } = this.target.locate(gdbAddress);
    const watches = kind in WATCH_REASONS;
    if (watches && (size === 0 || address + size > memory.limit)) return BAD_ADDRESS;
    this.points[present ? 'add' : 'remove']({
      kind,
      memory: memory.spec.name,
      address,
      size: watches ? size : undefined,
    });
    return 'OK';
  }

  private resume(steps: boolean, signal?: string, address?: string): string | undefined {
    const { debuggee } = this;
    if (this.state === 'ended' || this.state === 'killed') return this.lastStop;
    if (signal && debuggee.diesOf(number(signal)))
      return this.leave('ended', (this.lastStop = deathReply(number(signal))));
    if (address !== undefined) debuggee.pc = this.target.locate(big(address)).address;
    const { hasJumped } = debuggee;
    const owesStep = this.owesStep && !hasJumped;
    this.owesStep = false;
    if (owesStep) return (this.lastStop = stopReply(SIGTRAP));
    debuggee.resume();
    // The simulator would pass a breakpoint at the place that it has been sent to, but `jump` must meet it.
    if (!steps && hasJumped && this.points.breakpointAt(debuggee.pc)) {
      debuggee.stop();
      return (this.lastStop = this.describeBreakpoint(debuggee.pc));
    }
    this.stopsWith ??= steps ? SIGTRAP : undefined;
    this.state = 'running';
    return undefined;
  }

  private extend(): string {
    this.extended = true;
    return 'OK';
  }

  /** The first word is the program's file, which may be empty, and the rest are its arguments. */
  private run(words: readonly (Uint8Array | undefined)[]): string {
    if (words.includes(undefined)) return MALFORMED;
    const [file, ...args] = words.map((word) => new TextDecoder().decode(word));
    try {
      this.restart(this.owner.launch(args.length > 0 ? args : undefined, file || undefined));
      return this.lastStop;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.owner.warn(error.message);
      return CANNOT_START;
    }
  }

  private restart(fresh: Simulator, download?: Download): void {
    let unused = fresh;
    try {
      const debuggee = new Debuggee(fresh, download);
      unused = this.simulator;
      this.attach(debuggee);
    } finally {
      unused.dispose();
    }
  }

  private attach(debuggee: Debuggee): void {
    this.debuggee = debuggee;
    this.target = new GdbTarget(debuggee);
    this.points = new GdbPoints(debuggee.simulator);
    this.state = 'stopped';
    this.lastStop = stopReply(SIGTRAP);
    this.stopsWith = undefined;
    this.owesStep = false;
  }

  private kill(reply: string | undefined): string | undefined {
    this.lastStop = deathReply(SIGKILL);
    return this.leave('killed', reply);
  }

  private leave(state: GdbStub['state'], reply: string | undefined): string | undefined {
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

  private describeStop(): string {
    const { lastBreak, core } = this.simulator;
    if (core.ending?.stop === 'exit') return `W${toHex([core.ending.status & 0xff])}`;
    if (lastBreak!.reason === 'step') return stopReply(this.stopsWith ?? SIGTRAP);
    if (lastBreak!.reason === 'breakpoint') return this.describeBreakpoint(lastBreak!.address);
    this.owesStep = this.target.spec.watchesEarly ?? false;
    return stopReply(SIGTRAP, `${WATCH_REASONS[lastBreak!.kind]}:${lastBreak!.address.toString(16)};`);
  }

  private describeBreakpoint(address: number): string {
    const reason = this.points.breakpointAt(address);
    return stopReply(SIGTRAP, this.offered.includes(`${reason}+`) ? `${reason}:;` : '');
  }
}

function deathReply(signal: number): string {
  return `X${toHex([signal])}`;
}

function stopReply(signal: number, reason = ''): string {
  return `T${toHex([signal])}${reason}thread:${THREAD};`;
}

function bytesOf(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

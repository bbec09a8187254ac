import type { Machine } from '../../contract/machine.js';
import type { ProgramImage } from '../../contract/image.js';
import type { AddressSpaceState } from '../address-space.js';
import { Call } from '../call.js';
import { serveCio } from './cio.js';
import type { SignalName } from '../constants.js';
import type { DescriptorsState } from '../descriptors.js';
import type { Guest } from '../guest.js';
import type { HostIo } from '../io.js';
import { addressOf, appliesTo, layOut } from '../layout.js';
import { Process, type ProcessState } from '../process.js';
import { serveSemihosting } from './semihosting.js';
import { SERVICES } from '../services/index.js';
import type { CallsSpec } from '../../contract/host-spec.js';
import { startProcess } from '../start-up.js';
import { Tohost } from './tohost.js';

export interface HostOptions {
  /** The program's arguments, after its name. */
  readonly args?: readonly string[];
  /** Its `argv[0]`. */
  readonly programName?: string;
  /** `NAME=VALUE` strings. By default there are none. */
  readonly environment?: readonly string[];
  /** Without it, input is empty, output is dropped and there are no files. */
  readonly io?: HostIo;
  /** In place of the description's. A small stack makes very short runs cheaper. */
  readonly stackSize?: number;
}

export interface HostSnapshot {
  readonly process: ProcessState;
  readonly space: AddressSpaceState;
  readonly descriptors: DescriptorsState;
  readonly pendingInput: readonly number[];
}

/** The operating system of one run: it starts the process and serves its calls. */
export class Host {
  private readonly process: Process;
  private readonly tohost?: Tohost;
  /** Each binding and each call is prepared when it is first used. */
  private readonly bindings = new Map<string, () => void>();

  constructor(
    private readonly machine: Machine,
    private readonly guest: Guest,
    private readonly image: ProgramImage,
    options: HostOptions = {},
  ) {
    const space = layOut(machine, guest.memory, image, options.stackSize);
    const commandLine = [options.programName ?? 'program', ...(options.args ?? [])];
    this.process = new Process(machine, guest, space, commandLine, options.io ?? {});
    startProcess(this.process, image, options.environment ?? []);
    this.installHooks();
    this.tohost = Tohost.attach(this.process, image);
  }

  /** The signal that ended the process, if one did. */
  get fatalSignal(): SignalName | undefined {
    return this.process.state.fatalSignal;
  }

  /** What `host(binding)` does. */
  call(binding: string): void {
    let serve = this.bindings.get(binding);
    if (!serve) this.bindings.set(binding, (serve = this.prepare(binding)));
    serve();
  }

  save(): HostSnapshot {
    const { state, space, descriptors, terminal } = this.process;
    const pendingInput = Array.from(terminal.pending);
    return structuredClone({ process: state, space: space.state, descriptors: descriptors.save(), pendingInput });
  }

  /** The contents of files and the output so far stay as they are. */
  restore(saved: HostSnapshot): void {
    const { process, space, descriptors, pendingInput } = structuredClone(saved);
    this.process.state = process;
    this.process.space.state = space;
    this.process.descriptors.restore(descriptors);
    this.process.terminal.pending = Uint8Array.from(pendingInput);
    this.tohost?.resume();
  }

  close(): void {
    this.process.descriptors.closeAll();
  }

  private installHooks(): void {
    const { process, guest, image } = this;
    const { hooks = [], cio } = this.machine.host;
    for (const { symbol, call } of hooks) {
      const address = addressOf(image, symbol);
      if (address === undefined) continue;
      const hook = new Call(process, { arguments: [], result: [] }, call, SERVICES[call.service]);
      guest.onIssue(address, () => hook.run());
    }
    if (!cio) return;
    const address = addressOf(image, cio.symbol);
    const buffers = [cio.buffer, ...(cio.otherBuffers ?? [])].map((name) => addressOf(image, name));
    const buffer = buffers.find((found) => found !== undefined);
    if (address !== undefined && buffer !== undefined) guest.onIssue(address, () => serveCio(process, buffer));
  }

  private prepare(binding: string): () => void {
    const { semihosting, calls = [] } = this.machine.host;
    if (semihosting?.name === binding) return () => serveSemihosting(this.process, semihosting);
    const tables = calls.filter((table) => table.name === binding && appliesTo(this.image, table));
    const selector = tables[0]?.number;
    const prepared = new Map<number | undefined, Call>();
    return () => {
      const number = selector === undefined ? undefined : Number(this.guest.readRegister(selector));
      const call = prepared.get(number) ?? this.find(tables, number);
      if (!call) return this.refuse(binding, tables[0], number);
      prepared.set(number, call);
      call.run();
    };
  }

  private find(tables: readonly CallsSpec[], number: number | undefined): Call | undefined {
    const isSpecial = (table: CallsSpec): number => Number(Boolean(table.for ?? table.with));
    for (const table of tables.toSorted((a, b) => isSpecial(b) - isSpecial(a))) {
      const spec = table.calls.find((call) => call.number === number);
      if (spec) return new Call(this.process, table, spec, SERVICES[spec.service]);
    }
    return undefined;
  }

  private refuse(binding: string, table: CallsSpec | undefined, number: number | undefined): void {
    this.process.warnOnce(`unknown host call: ${binding}${number === undefined ? '' : ` ${number}`}`);
    if (!table) return;
    new Call(this.process, table, { service: 'unsupported' }, SERVICES.unsupported).run();
  }
}

// A guest's dealings with the outside, recorded once and played back to other runs, so that its effects happen once.
import type { ErrorName } from '../../host/constants.js';
import { attempt, SystemError, type FileSystem, type HostIo } from '../../host/io.js';

interface Exchange {
  readonly method: string;
  readonly inputs: readonly unknown[];
  readonly result?: unknown;
  readonly failure?: ErrorName;
}

type Method = (...inputs: unknown[]) => unknown;
type Perform = (method: string, inputs: unknown[], real: Method) => unknown;

const STREAM_METHODS: readonly (keyof HostIo)[] = ['write', 'read', 'isTerminal', 'warn'];
// prettier-ignore
const FILE_METHODS: readonly (keyof FileSystem)[] = [
  'open', 'close', 'read', 'write', 'truncate', 'status', 'list', 'readLink', 'realPath', 'remove', 'rename',
  'link', 'makeDirectory', 'removeDirectory', 'makeSymbolicLink', 'setPermissions', 'setTimes',
];
const SHOWN_BYTES = 40;

export class Recording {
  /** Passes everything on to the real world, and records it. */
  readonly io: HostIo;
  private readonly exchanges: Exchange[] = [];

  constructor(private readonly real: HostIo) {
    this.io = intercept(real, (method, inputs, perform) =>
      attempt(
        () => {
          const result = perform(...inputs);
          this.exchanges.push({ method, inputs, result });
          return result;
        },
        (failure) => {
          this.exchanges.push({ method, inputs, failure });
          throw new SystemError(failure);
        },
      ),
    );
  }

  replay(): Replay {
    return new Replay(this.real, this.exchanges);
  }
}

/** Answers as the world did. Once a run asks for something else, every request fails. */
export class Replay {
  readonly io: HostIo;
  private position = 0;
  private stray?: string;

  constructor(
    real: HostIo,
    private readonly exchanges: readonly Exchange[],
  ) {
    this.io = intercept(real, (method, inputs) => {
      const expected = exchanges.at(this.position);
      if (this.stray === undefined && expected?.method === method && same(expected.inputs, inputs)) {
        this.position++;
        if (expected.failure) throw new SystemError(expected.failure);
        return expected.result;
      }
      this.stray ??= `request ${++this.position}, ${describe({ method, inputs })}`;
      if (method !== 'warn') throw new SystemError('EIO');
    });
  }

  /** The same text for two runs that have made the same requests. */
  get progress(): string {
    if (this.position === 0) return 'none';
    return this.stray ?? `request ${this.position}, ${describe(this.exchanges[this.position - 1])}`;
  }

  /** As if a run had made every recorded request. */
  finish(): this {
    this.position = this.exchanges.length;
    return this;
  }
}

function intercept(real: HostIo, perform: Perform): HostIo {
  const wrap = <T extends object>(target: T, names: readonly (keyof T & string)[], prefix: string): T => {
    const methods = names
      .filter((name) => target[name])
      .map((name): [string, Method] => {
        const method = (target[name] as Method).bind(target);
        return [name, (...inputs): unknown => perform(prefix + name, inputs, method)];
      });
    return Object.fromEntries(methods) as T;
  };
  return { ...wrap(real, STREAM_METHODS, ''), files: real.files && wrap(real.files, FILE_METHODS, 'file ') };
}

function same(a: unknown, b: unknown): boolean {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return a.length === b.length && a.every((v, i) => v === b[i]);
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((v, i) => same(v, b[i]));
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

function describe({ method, inputs }: Exchange): string {
  const show = (input: unknown): string => {
    if (!(input instanceof Uint8Array)) return JSON.stringify(input);
    const start = JSON.stringify(new TextDecoder().decode(input.subarray(0, SHOWN_BYTES)));
    // The checksum tells apart texts that differ only past what is shown.
    const checksum = input.reduce((sum, byte) => (sum * 31 + byte) >>> 0, 0).toString(16);
    return input.length > SHOWN_BYTES ? `${start}… (${input.length} bytes, checksum ${checksum})` : start;
  };
  return `${method}(${inputs.map(show).join(', ')})`;
}

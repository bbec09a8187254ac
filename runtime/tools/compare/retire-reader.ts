import { InputError, type Note } from '../../base/diagnostic.js';
import { suggest } from '../../base/suggest.js';
import type { RegisterLayout } from '../../state/registers.js';

/** What one line of a trace says about a retired instruction. */
export interface Retirement {
  readonly line: number;
  /** Undefined leaves its timing unchecked. */
  readonly cycle: number | undefined;
  readonly address: number;
  readonly values: readonly { readonly register: number; readonly value: bigint }[];
}

const HEX = /^(?:0x)?([\da-f]+)$/i;
const SHAPE = { message: 'a line is CYCLE ADDRESS, then any number of REGISTER=HEX' };

/** Older versions of Spike do not name the core. */
const SPIKE_LINE = /^\s*(?:core\s*\d+:|\d 0x[\da-f]+ \()/;
/** The core, the privilege level, the address, the instruction's bits and its effects. */
const SPIKE_COMMIT = /^\s*(?:core\s*(\d+):\s+)?\d 0x([\da-f]+) \(0x[\da-f]+\)(.*)$/;
/** What `spike -l` adds: disassembly, symbols and traps. */
const SPIKE_REMARK = /^\s*core\s*\d+:(?!\s+\d(?:\s|$))/;
/** `x5  0x…`, `x 5 0x…`, `c768_mstatus 0x…`, an access to memory, or the shape of a vector. */
const SPIKE_EFFECT =
  /\s+(?:mem(?: 0x[\da-f]+){1,2}|(?:c\d+_)?([a-z][\w-]*(?: \d+)?)\s+0x([\da-f]+)|(?:e|mf?|l)\d+)(?!\S)/y;

/** Reads a retire trace, or the output of Spike's `--log-commits`, a line at a time. */
export class RetireReader {
  /** The first line that is not blank or a comment decides. */
  format: 'retire' | 'spike' | undefined;
  line = 0;
  private text = '';
  private firstCore: string | undefined;

  constructor(
    readonly file: string,
    private readonly layout: RegisterLayout,
  ) {}

  /** Takes the next line. Gives undefined if that is about no instruction, and throws if it is malformed. */
  read(text: string): Retirement | undefined {
    this.line++;
    this.text = text.trimEnd();
    const content = text.trim();
    if (content === '' || content.startsWith('#')) return undefined;
    this.format ??= SPIKE_LINE.test(text) ? 'spike' : 'retire';
    return this.format === 'spike' ? this.readCommit() : this.readFields(content.split(/\s+/));
  }

  private readFields(fields: readonly string[]): Retirement {
    const cycle = fields[0] === '-' ? undefined : /^\d+$/.test(fields[0]) ? Number(fields[0]) : NaN;
    if (cycle !== undefined && !Number.isSafeInteger(cycle))
      throw this.errorInField(0, 'expected a cycle in decimal, or `-`', SHAPE);
    const address = HEX.exec(fields[1] ?? '');
    if (!address) throw this.errorInField(1, 'expected an address in hexadecimal', SHAPE);
    const values = fields.slice(2).map((field, i) => this.readValue(field, i + 2));
    return { line: this.line, cycle, address: parseInt(address[1], 16), values };
  }

  private readValue(field: string, position: number): Retirement['values'][number] {
    const { byName } = this.layout;
    const equals = field.indexOf('=');
    const digits = equals > 0 && HEX.exec(field.slice(equals + 1));
    if (!digits) throw this.errorInField(position, 'expected REGISTER=HEX');
    const name = field.slice(0, equals).toLowerCase();
    const register = byName.get(name) ?? byName.get(name.replace(/^\W/, ''));
    if (register === undefined)
      throw this.errorInField(position, 'the machine has no such register', ...suggest(name, byName.keys()));
    return { register, value: BigInt(`0x${digits[1]}`) };
  }

  /** Spike has registers that a description may lack, and may print more bits than one has. */
  private readCommit(): Retirement | undefined {
    const commit = SPIKE_COMMIT.exec(this.text);
    if (!commit && SPIKE_REMARK.test(this.text)) return undefined;
    if (!commit) throw this.error(0, this.text.length, "expected a line of Spike's --log-commits, like those before");
    const [, core, address, effects] = commit;
    if (core !== (this.firstCore ??= core)) return undefined;
    const values: Retirement['values'][number][] = [];
    for (let at = 0; at < effects.length; at = SPIKE_EFFECT.lastIndex) {
      SPIKE_EFFECT.lastIndex = at;
      const effect = SPIKE_EFFECT.exec(effects);
      const rest = effect ? 0 : effects.slice(at).trimStart().length;
      if (!effect) throw this.error(this.text.length - rest, rest, 'expected a register or `mem`, and its value');
      const register = effect[1] ? this.layout.byName.get(effect[1].replace(' ', '')) : undefined;
      if (register === undefined) continue;
      values.push({ register, value: BigInt.asUintN(this.layout.specs[register].bits, BigInt(`0x${effect[2]}`)) });
    }
    return { line: this.line, cycle: undefined, address: parseInt(address.slice(-8), 16), values };
  }

  private errorInField(position: number, message: string, ...notes: Note[]): InputError {
    const field = [...this.text.matchAll(/\S+/g)].at(position);
    return this.error(field?.index ?? this.text.length, field?.[0].length ?? 1, message, ...notes);
  }

  private error(offset: number, length: number, message: string, ...notes: Note[]): InputError {
    const { file, line, text } = this;
    return InputError.of(message, { file, line, column: offset + 1, length, lineText: text }, ...notes);
  }
}

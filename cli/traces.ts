import { closeSync, openSync } from 'node:fs';
import { InputError, type Simulator, type Stop } from '../api/index.js';
import type { NodeIo } from '../runtime/node/io.js';
import { describeFileError } from '../runtime/node/whole-files.js';
import { TRACE_FORMATS, Tracer, type CycleRange, type TraceFormat } from '../runtime/tools/trace/tracer.js';
import { withSuggestion } from './arguments.js';
import { Invocation, UsageError, type Option } from './command.js';
import { standardStreamOf, type OutputFile } from './output-files.js';
import { ClosedOutput, write } from './output.js';

const STANDARD_OUTPUT = '-';
const BUFFER_CHARACTERS = 1 << 16;

export const TRACE_OPTIONS: Record<string, Option> = {
  trace: {
    help: `Write a trace: ${TRACE_FORMATS.join(', ')}. FILE may be \`-\`.`,
    value: 'FORMAT:FILE',
    repeatable: true,
  },
  'trace-cycles': { help: 'Trace only from cycle FROM up to TO. Either may be left out.', value: 'FROM:TO' },
};

export interface TraceRequest {
  readonly traces: readonly { readonly format: TraceFormat; readonly file: string }[];
  readonly range: CycleRange;
}

/** From `TRACE_OPTIONS`. It touches no file. */
export function traceRequest(invocation: Invocation): TraceRequest | undefined {
  const traces = invocation.all('trace').map(parseTrace);
  if (traces.length === 0 && invocation.has('trace-cycles')) throw new UsageError('--trace-cycles needs --trace');
  if (traces.filter(({ file }) => file === STANDARD_OUTPUT).length > 1)
    throw new UsageError('--trace cannot write to standard output, which another trace already uses');
  return traces.length > 0 ? { traces, range: parseRange(invocation.text('trace-cycles') ?? ':') } : undefined;
}

export function traceFiles(request: TraceRequest | undefined): OutputFile[] {
  const traces = request?.traces.filter(({ file }) => file !== STANDARD_OUTPUT) ?? [];
  return traces.map(({ file, format }) => ({ file, option: `--trace ${format}` }));
}

function parseTrace(text: string): TraceRequest['traces'][number] {
  const [, format, file] = /^([^:]*):(.+)$/s.exec(text) ?? [];
  if (!file) throw new UsageError(`--trace takes FORMAT:FILE, such as text:- or vcd:run.vcd, not \`${text}\``);
  if (TRACE_FORMATS.includes(format as TraceFormat)) return { format: format as TraceFormat, file };
  throw withSuggestion(`the trace formats are ${TRACE_FORMATS.join(', ')}, not \`${format}\``, format, TRACE_FORMATS);
}

function parseRange(text: string): CycleRange {
  const ends = text.split(':');
  if (ends.length !== 2) throw new UsageError(`--trace-cycles takes FROM:TO, such as 1000:2000, not \`${text}\``);
  const [from = 0, to = Infinity] = ends.map((end) =>
    end === '' ? undefined : new Invocation([], new Map([['trace-cycles', [end]]]), []).integer('trace-cycles'),
  );
  if (to <= from) throw new UsageError(`--trace-cycles ${text} holds no cycle: TO must be greater than FROM`);
  return { from, to };
}

/** A file or a pipe that is written in large pieces. After a failure it drops the rest. */
class TraceFile {
  failure: unknown;
  private handle = 1;
  private pending = '';

  constructor(
    readonly file: string,
    private readonly io: NodeIo,
  ) {}

  open(): void {
    if (this.file === STANDARD_OUTPUT) this.io.outputStream = 2;
    else this.attempt(() => (this.handle = standardStreamOf(this.file) ?? openSync(this.file, 'w')));
  }

  add(text: string): void {
    this.pending += text;
    if (this.pending.length >= BUFFER_CHARACTERS) this.flush();
  }

  flush(): void {
    const { pending } = this;
    this.pending = '';
    if (pending === '') return;
    if (this.file === STANDARD_OUTPUT && this.io.isTerminal(1)) this.io.say(pending, 1);
    else this.attempt(() => write(this.handle, pending));
  }

  close(): void {
    this.flush();
    if (this.handle > 2) this.attempt(() => closeSync(this.handle));
  }

  private attempt(action: () => unknown): void {
    try {
      if (!this.failure) action();
    } catch (error) {
      this.failure = error;
    }
  }
}

/** A run whose traces go to files. */
export class TracedRun {
  private readonly files: TraceFile[];
  private readonly tracer: Tracer;

  constructor(simulator: Simulator, io: NodeIo, { traces, range }: TraceRequest) {
    this.files = traces.map(({ file }) => new TraceFile(file, io));
    const outputs = traces.map(({ format }, i) => ({ format, write: (text: string) => this.files[i].add(text) }));
    this.tracer = new Tracer(simulator, outputs, range);
    for (const file of this.files) file.open();
    this.throwIfFailed();
  }

  /** `closed` means that some trace can no longer be written. */
  run(cycles: number): Stop | 'break' | 'closed' {
    const stop = this.tracer.run(cycles);
    for (const file of this.files) file.flush();
    return stop === 'limit' && this.files.some(({ failure }) => failure) ? 'closed' : stop;
  }

  end(): void {
    this.tracer.end();
    for (const file of this.files) file.close();
  }

  /** A pipe whose reader has gone is no error. */
  throwIfFailed(): void {
    const failed = this.files.find(({ failure }) => failure && !(failure instanceof ClosedOutput));
    if (failed) throw InputError.of(`cannot write ${failed.file}: ${describeFileError(failed.failure)}`);
  }
}

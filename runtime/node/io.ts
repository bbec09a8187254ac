import { fstatSync } from 'node:fs';
import { createRequire } from 'node:module';
import { attempt, SystemError, type FileSystem, type HostIo } from '../host/io.js';
import { forGuest } from './errors.js';
import { NodeFiles } from './files.js';
import { PIPE_BYTES, readStandardInput, writeAll } from './streams.js';

const BUFFER_BYTES = 1 << 16;
const NEWLINE = 10;

/** This process's standard streams, and the files under its working directory and `directories`. */
export class NodeIo implements HostIo {
  readonly files: FileSystem;
  /** Called before a read or a long write, which may wait. */
  onWait?: () => void;
  /** Where the guest's standard output goes. */
  outputStream: 1 | 2 = 1;
  private readonly terminals: (boolean | undefined)[] = [];
  // Both streams share the buffer, so that they stay in order.
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private buffered = 0;
  private stream: 1 | 2 = 1;
  /** A failure to write that the guest has not been told of. */
  failure?: SystemError;
  private progressShown = false;
  /** The guest has left a line unfinished. */
  private midLine = false;

  constructor(directories: readonly string[] = []) {
    this.files = new NodeFiles([process.cwd(), ...directories]);
  }

  write(guestStream: 1 | 2, bytes: Uint8Array): void {
    const stream = guestStream === 1 ? this.outputStream : guestStream;
    if (stream !== this.stream || this.buffered + bytes.length > BUFFER_BYTES) this.flush();
    this.stream = stream;
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure;
    if (bytes.length > BUFFER_BYTES) return this.emit(stream, bytes);
    this.buffer.set(bytes, this.buffered);
    this.buffered += bytes.length;
    if (this.isTerminal(stream) && bytes.includes(NEWLINE)) this.flush();
  }

  read(length: number): Uint8Array {
    this.onWait?.();
    this.flush();
    this.showProgress('');
    const bytes = new Uint8Array(Math.min(length, 16 * BUFFER_BYTES));
    const count = forGuest(() => readStandardInput(bytes));
    if (count === undefined) throw new SystemError('EINTR');
    return bytes.slice(0, count);
  }

  isTerminal(stream: 0 | 1 | 2): boolean {
    // Loading node:tty takes milliseconds, so pipes and files do without it.
    return (this.terminals[stream] ??=
      fstatSync(stream).isCharacterDevice() &&
      (createRequire(import.meta.url)('node:tty') as { isatty(stream: number): boolean }).isatty(stream));
  }

  warn(message: string): void {
    this.say(`cyclesmith: warning: ${message}\n`);
  }

  /** Writes our own words after all that the guest has written, on a line of their own. */
  say(text: string, stream: 1 | 2 = 2): void {
    this.flush();
    const lineEnd =
      this.midLine && (stream === this.stream || (this.isTerminal(stream) && this.isTerminal(this.stream)));
    attempt(
      () => this.emit(stream, Buffer.from((lineEnd ? '\n' : '') + text)),
      () => undefined,
    );
  }

  /** Shows a line on a terminal until something else is written there. Empty text removes it. */
  showProgress(text: string): void {
    if (!this.progressShown && (text === '' || !this.isTerminal(2) || (this.midLine && this.isTerminal(this.stream))))
      return;
    this.progressShown = text !== '';
    attempt(
      () => forGuest(() => writeAll(2, Buffer.from(`\r\x1b[K${text}`))),
      () => undefined,
    );
  }

  flush(): void {
    const bytes = this.buffer.subarray(0, this.buffered);
    this.buffered = 0;
    attempt(
      () => this.emit(this.stream, bytes),
      (code) => void (this.failure = new SystemError(code)),
    );
  }

  private emit(stream: 1 | 2, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    if (bytes.length > PIPE_BYTES) this.onWait?.();
    this.showProgress('');
    if (stream === this.stream || this.isTerminal(stream)) this.midLine = bytes.at(-1) !== NEWLINE;
    forGuest(() => writeAll(stream, bytes));
  }
}

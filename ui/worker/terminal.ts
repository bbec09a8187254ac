import type { HostIo } from '../../api/portable.js';
import { concatenate } from '../../runtime/base/bytes.js';

const KEPT_OUTPUT_BYTES = 1 << 16;
const LINE_END = 0x0a;

/** All that the user has typed since the reset. It only grows, so a replay reads what the run read. */
export class Typing {
  bytes: Uint8Array = new Uint8Array();
  ended = false;

  add(text: string): void {
    if (!this.ended) this.bytes = concatenate([this.bytes, new TextEncoder().encode(text)]);
  }
}

export interface TerminalState {
  readonly consumed: number;
  readonly output: Uint8Array;
}

/** A guest's standard streams, which can be wound back with it. It keeps only the end of the output. */
export class Terminal implements HostIo {
  private consumed = 0;
  private parts: Uint8Array[] = [];
  private size = 0;

  /** `onStarved` hears of a read that found nothing typed yet. The guest takes that for the end. */
  constructor(
    private readonly typing: Typing,
    private readonly onStarved?: () => void,
  ) {}

  get text(): string {
    return new TextDecoder().decode(this.save().output);
  }

  write(_stream: 1 | 2, bytes: Uint8Array): void {
    this.parts.push(bytes);
    if ((this.size += bytes.length) > 2 * KEPT_OUTPUT_BYTES) this.restore(this.save());
  }

  /** At most one line, so that what is typed later cannot change this read. */
  read(length: number): Uint8Array {
    const rest = this.typing.bytes.subarray(this.consumed);
    if (rest.length === 0 && !this.typing.ended) this.onStarved?.();
    const bytes = rest.slice(0, Math.min(length, rest.indexOf(LINE_END) + 1 || rest.length));
    this.consumed += bytes.length;
    if (bytes.length > 0) this.write(1, bytes);
    return bytes;
  }

  isTerminal(): boolean {
    return true;
  }

  warn(message: string): void {
    this.write(2, new TextEncoder().encode(`warning: ${message}\n`));
  }

  save(): TerminalState {
    return { consumed: this.consumed, output: concatenate(this.parts).slice(-KEPT_OUTPUT_BYTES) };
  }

  restore({ consumed, output }: TerminalState): void {
    this.consumed = consumed;
    this.parts = [output];
    this.size = output.length;
  }
}

const ENCODER = new TextEncoder();
const DECODER = new TextDecoder();
const DIGITS = ENCODER.encode('0123456789abcdef');
const [SPACE, LINE_END] = ENCODER.encode(' \n');
const FLUSH_BYTES = 1 << 16;

/** Text that a `LineBuffer` can take many times at little cost. */
export function encoded(text: string): Uint8Array {
  return ENCODER.encode(text);
}

/** Gathers lines as bytes. Joining a dozen strings for each line would take more time than the simulation does. */
export class LineBuffer {
  private bytes = new Uint8Array(2 * FLUSH_BYTES);
  private length = 0;

  /** `write` is given whole lines. */
  constructor(private readonly write: (text: string) => void) {}

  add(text: Uint8Array): void {
    const start = this.take(text.length);
    const { bytes } = this;
    // `set` takes a while to get going.
    if (text.length > 16) bytes.set(text, start);
    else for (let i = 0; i < text.length; i++) bytes[start + i] = text[i];
  }

  /** Aligned right. */
  addDecimal(value: number, width: number): void {
    let digits = 1;
    for (let power = 10; power <= value; power *= 10) digits++;
    const start = this.take(Math.max(digits, width));
    let at = this.length;
    for (let rest = value; digits-- > 0;) {
      const tens = Math.floor(rest / 10);
      this.bytes[--at] = DIGITS[rest - 10 * tens];
      rest = tens;
    }
    while (at > start) this.bytes[--at] = SPACE;
  }

  /** With at least as many digits as `bits` need. */
  addHex(value: number | bigint, bits: number): void {
    const digits = Math.ceil(bits / 4);
    const fits = typeof value === 'number' && digits > 0 && digits <= 8 && value >>> (4 * digits - 4) < 16;
    if (!fits) return this.add(encoded(value.toString(16).padStart(digits, '0')));
    const start = this.take(digits);
    const { bytes } = this;
    for (let at = this.length, rest = value | 0; at > start; rest >>= 4) bytes[--at] = DIGITS[rest & 0xf];
  }

  endLine(): void {
    const at = this.take(1);
    this.bytes[at] = LINE_END;
    if (this.length >= FLUSH_BYTES) this.flush();
  }

  flush(): void {
    if (this.length > 0) this.write(DECODER.decode(this.bytes.subarray(0, this.length)));
    this.length = 0;
  }

  /** Makes room for more bytes, and gives the place of the first. */
  private take(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return start;
  }
}

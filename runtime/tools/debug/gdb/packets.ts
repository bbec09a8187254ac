// The framing of GDB's remote serial protocol. In these strings each character is one byte.

export const PACKET_SIZE = 0x4000;
const INTERRUPT = '\x03';
const ESCAPE_XOR = 0x20;

export type Received =
  { readonly kind: 'packet'; readonly data: string } | { readonly kind: 'damaged' | 'interrupt' | 'resend' };

function checksumOf(data: string): string {
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += data.charCodeAt(i);
  return toHex([sum & 0xff]);
}

const flip = (character: string): string => String.fromCharCode(character.charCodeAt(0) ^ ESCAPE_XOR);

/** A whole packet. `*` is escaped too, or GDB would take it for run-length encoding. */
export function frame(data: string): string {
  const escaped = data.replace(/[#$}*]/g, (character) => `}${flip(character)}`);
  return `$${escaped}#${checksumOf(escaped)}`;
}

export function unescape(data: string): string {
  return data.replace(/\}(.)/gs, (_, character: string) => flip(character));
}

export function toHex(bytes: ArrayLike<number>): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export function fromHex(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) return undefined;
  return Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

/** Cuts a stream of bytes into packets, however it arrives. */
export class PacketReader {
  /** What has come of the current packet, if one has begun. */
  private data: string | undefined;
  private checksum: string | undefined;

  *read(bytes: string): Generator<Received> {
    for (const byte of bytes) {
      if (byte === '$') [this.data, this.checksum] = ['', undefined];
      else if (this.data === undefined) {
        if (byte === INTERRUPT) yield { kind: 'interrupt' };
        else if (byte === '-') yield { kind: 'resend' };
      } else if (this.checksum !== undefined) {
        if ((this.checksum += byte.toLowerCase()).length === 2) yield this.finish(this.data);
      } else if (byte === '#') this.checksum = '';
      else if (this.data.length <= PACKET_SIZE) this.data += byte;
    }
  }

  private finish(data: string): Received {
    const intact = data.length <= PACKET_SIZE && this.checksum === checksumOf(data);
    this.data = this.checksum = undefined;
    return intact ? { kind: 'packet', data } : { kind: 'damaged' };
  }
}

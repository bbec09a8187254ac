/** An i64 that fits in a number. */
export function readInt64(view: DataView, address: number): number {
  return view.getUint32(address, true) + view.getInt32(address + 4, true) * 2 ** 32;
}

export function writeInt64(view: DataView, address: number, value: number): void {
  view.setInt32(address, value, true);
  view.setInt32(address + 4, Math.floor(value / 2 ** 32), true);
}

export function fromLittleEndian(bytes: Uint8Array): bigint {
  return bytes.reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

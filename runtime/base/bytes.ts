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

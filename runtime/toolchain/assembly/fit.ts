import type { NumberKindSpec } from '../../contract/assembly-spec.js';

/** Whether the kind allows this value, or for a relative kind this distance. */
export function allows({ min, max, align, exclude }: NumberKindSpec, value: number, field = value): boolean {
  return value >= min && value <= max && field % align === 0 && !exclude?.includes(value);
}

/** The value that a written number stands for: itself, or the same bits with the other sign if the kind wraps. */
export function unwrapped(kind: NumberKindSpec, written: bigint): number {
  for (const bits of written < kind.min || written > kind.max ? (kind.wrap ?? []) : []) {
    const [signed, unsigned] = [BigInt.asIntN(bits, written), BigInt.asUintN(bits, written)];
    const other = written === signed ? unsigned : written === unsigned ? signed : written;
    if (other >= kind.min && other <= kind.max) return Number(other);
  }
  return Number(written);
}

/** The distance from `base` to `target`, round the end of the address space if only that is in reach. */
export function distanceTo(kind: NumberKindSpec, target: number, base: number, addressBits: number): number {
  const distance = target - base;
  if (distance >= kind.min && distance <= kind.max) return distance;
  const around = distance + (distance < 0 ? 2 ** addressBits : -(2 ** addressBits));
  return around >= kind.min && around <= kind.max ? around : distance;
}

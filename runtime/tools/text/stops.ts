import { formatBundle, formatHex } from '../../toolchain/assembly/format.js';
import { formatDiagnostic } from '../../base/diagnostic.js';
import type { Report } from '../../engines/simulator/report.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import { grouped, printable } from './statistics.js';

const FAULTS = new Map([
  ['illegal', 'illegal instruction'],
  ['fetch', 'fetch from ADDRESS, where there is no code,'],
  ['load', 'bad load from ADDRESS'],
  ['store', 'bad store to ADDRESS'],
  ['loop', 'too many nested loops'],
]);

/** The bundle at an address, as text. */
export function bundleAt(simulator: Simulator, address: number): string | undefined {
  const { machine, image } = simulator;
  const code = simulator.memory(machine.spec.memories[machine.spec.codeMemory].name);
  const bundle = image.bundles?.get(address) ?? machine.decode(code, address);
  return bundle && formatBundle(machine, bundle, image.symbols);
}

/** An address, with the symbol that it follows. */
export function describeAddress({ machine, image }: Simulator, address: number): string {
  const isCode = image.segments.some((s) => s.executable && s.address <= address && address < s.address + s.size);
  const [nearest] = image.symbols
    .filter(({ memory, kind }) => memory === machine.spec.codeMemory && (kind === 'function' || kind === 'label'))
    .filter((symbol) => isCode && symbol.address <= address)
    .sort((a, b) => b.address - a.address);
  const offset = nearest && address - nearest.address;
  return formatHex(machine, address) + (nearest ? ` (${printable(nearest.name)}${offset ? `+${offset}` : ''})` : '');
}

export function describeFault(simulator: Simulator, { fault, cycles }: Report): string {
  const { kind, pc, address } = fault!;
  const general = `fault \`${kind}\`${address && address !== pc ? ' for ADDRESS' : ''}`;
  const what = (FAULTS.get(kind) ?? general).replace('ADDRESS', formatHex(simulator.machine, address));
  const where = kind === 'fetch' ? '' : ` at ${describeAddress(simulator, pc)}`;
  const place = simulator.image.places?.get(pc);
  const text = place ? undefined : bundleAt(simulator, pc);
  const notes = text ? [{ message: `the instruction is \`${printable(text)}\`` }] : [];
  return formatDiagnostic({ severity: 'error', message: `${what}${where} in cycle ${grouped(cycles)}`, place, notes });
}

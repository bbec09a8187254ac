import type { Report } from '../../engines/simulator/report.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import type { GuestMemory } from '../../state/memory.js';

/** Something that two runs disagree on. */
export interface Difference {
  readonly what: string;
  readonly reference: string;
  readonly subject: string;
  /** For a register or a place in memory: its value in any run. */
  readonly valueIn?: (simulator: Simulator) => string;
}

const MOST_MEMORY_DIFFERENCES = 8;
const WORD_BYTES = 4;

/** Registers first, then memory, then everything else in the report outside `engine`. */
export function differences(reference: Simulator, subject: Simulator): Difference[] {
  const { registers, memories } = reference.machine.spec;
  const readers = [
    ...registers.map(({ name, bits }) => ({
      what: name,
      valueIn: (simulator: Simulator) => hex(simulator.readRegister(name), bits),
    })),
    ...memories.flatMap(({ name, unitBytes }) =>
      differingAddresses(reference.memory(name), subject.memory(name)).map((address) => ({
        what: `${name}[${hex(address)}]`,
        valueIn: (simulator: Simulator) => hex(simulator.memory(name).readInteger(address, unitBytes), 8 * unitBytes),
      })),
    ),
  ];
  return [
    ...readers.map((reader) => ({ ...reader, reference: reader.valueIn(reference), subject: reader.valueIn(subject) })),
    ...reportDifferences({ ...reference.report(), registers: {} }, { ...subject.report(), registers: {} }),
  ].filter((difference) => difference.reference !== difference.subject);
}

/** Everything outside `engine`. */
export function reportDifferences(reference: Report, subject: Report): Difference[] {
  return leaves('', { ...reference, engine: 0 }, { ...subject, engine: 0 }).filter(
    (leaf) => leaf.reference !== leaf.subject,
  );
}

function hex(value: number | bigint, bits = 1): string {
  return `0x${value.toString(16).padStart(Math.ceil(bits / 4), '0')}`;
}

function leaves(what: string, reference: unknown, subject: unknown): Difference[] {
  const [a, b] = [reference, subject].map((value) => (typeof value === 'object' && value ? value : undefined));
  if (!a && !b)
    return [{ what, reference: JSON.stringify(reference ?? null), subject: JSON.stringify(subject ?? null) }];
  const [first, second] = [a, b].map((value) => new Map<string, unknown>(Object.entries(value ?? {})));
  const keys = new Set([...first.keys(), ...second.keys()]);
  return [...keys].flatMap((key) => leaves(what ? `${what}.${key}` : key, first.get(key), second.get(key)));
}

/** What is not mapped reads as zero, so the ranges of either side cover all that can differ. */
function differingAddresses(a: GuestMemory, b: GuestMemory): number[] {
  const found = new Set<number>();
  const ranges = new Map([...a.ranges(), ...b.ranges()].map((range) => [`${range.address}+${range.size}`, range]));
  const words = ({ bytes }: GuestMemory): Int32Array =>
    new Int32Array(bytes.buffer, bytes.byteOffset, Math.ceil(bytes.length / WORD_BYTES));
  const [wordsOfA, wordsOfB] = [words(a), words(b)];
  for (const { address, size } of ranges.values()) {
    const end = Math.ceil(((address + size) * a.unitBytes) / WORD_BYTES);
    for (let word = (address * a.unitBytes) / WORD_BYTES; word < end; word++) {
      if (wordsOfA[word] === wordsOfB[word]) continue;
      for (let byte = word * WORD_BYTES; byte < (word + 1) * WORD_BYTES; byte++)
        if (a.bytes[byte] !== b.bytes[byte]) found.add(Math.floor(byte / a.unitBytes));
      if (found.size >= MOST_MEMORY_DIFFERENCES) return [...found];
    }
  }
  return [...found];
}

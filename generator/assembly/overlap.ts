import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Instruction } from '../description/model.js';
import { field, words } from '../description/read.js';
import { leavesOf, type DecisionTree } from './decision-tree.js';
import { fieldRange, type FieldRange } from './field-range.js';
import type { Pattern, PlacedBit } from './pattern.js';

/** The value of each bit that is decided, by position. */
type Assignment = Map<number, number>;

interface Constraint {
  readonly range: FieldRange;
  readonly bits: readonly PlacedBit[];
}

const MOST_SAMPLES = 256;
const MOST_TRIES = 200_000;

/** Refuses encodings that match the same bits, and puts one that overrides another before it in its leaf. */
export function checkOverlaps(
  tree: DecisionTree,
  instructions: readonly Instruction[],
  diagnostics: Diagnostics,
): void {
  const overridden = instructions.map(({ element }) => words(field(element, 'overrides')));
  const mnemonics = new Set(instructions.map(({ mnemonic }) => mnemonic));
  for (const name of overridden.flat().filter(({ value }) => !mnemonics.has(value)))
    diagnostics.error(`unknown instruction \`${name.value}\``, name.placeAt(0), ...suggest(name.value, mnemonics));
  const names = (a: Pattern, b: Pattern): boolean =>
    overridden[a.opcode].some(({ value }) => value === b.form.mnemonic);
  const overrides = (a: Pattern, b: Pattern): boolean => names(a, b) && (!names(b, a) || fixedCount(a) > fixedCount(b));
  for (const { patterns } of leavesOf(tree)) {
    const ordered: Pattern[] = [];
    const placed = new Set<Pattern>();
    const overriders = patterns.filter(({ opcode }) => overridden[opcode].length > 0);
    const place = (pattern: Pattern): void => {
      if (placed.has(pattern)) return;
      placed.add(pattern);
      for (const other of overriders) if (overrides(other, pattern)) place(other);
      ordered.push(pattern);
    };
    for (const [index, later] of patterns.entries()) {
      place(later);
      for (let before = 0; before < index; before++) {
        const earlier = patterns[before];
        const witness =
          overrides(earlier, later) || overrides(later, earlier) ? undefined : commonWords(earlier, later);
        if (!witness) continue;
        const message = `\`${later.form.mnemonic}\` and \`${earlier.form.mnemonic}\` both match ${witness}`;
        diagnostics.error(
          message,
          instructions[later.opcode].encoding!.placeAt(0),
          { message: 'the other encoding is here', place: instructions[earlier.opcode].encoding!.placeAt(0) },
          { message: 'if one is a special case of the other, give it `overrides`' },
        );
        break;
      }
    }
    ordered.forEach((pattern, index) => (patterns[index] = pattern));
  }
}

function fixedCount({ mask }: Pattern): number {
  return mask.reduce((sum, bits) => sum + (bits >>> 0).toString(2).replaceAll('0', '').length, 0);
}

/** Words that both patterns decode, in hexadecimal. */
function commonWords(a: Pattern, b: Pattern): string | undefined {
  if (a.mask.some((mask, window) => mask & (b.mask[window] ?? 0) & (a.match[window] ^ b.match[window])))
    return undefined;
  const assignment: Assignment = new Map();
  for (const { mask, match } of [a, b]) {
    for (let position = 0; position < mask.length * 32; position++)
      if ((mask[position >> 5] >>> position) & 1) assignment.set(position, (match[position >> 5] >>> position) & 1);
  }
  const constraints = [a, b].flatMap(({ operands, bits }) =>
    operands.map(({ kind }, operand) => ({ range: fieldRange(kind), bits: bits[operand] })),
  );
  if (!groupsOf(constraints).every((group) => satisfy(group, assignment, { tries: MOST_TRIES }))) return undefined;
  const shown = (a.form.size >= b.form.size ? a : b).positions.map((positions) => {
    const word = positions.reduce((sum, position, bit) => sum + (assignment.get(position) ?? 0) * 2 ** bit, 0);
    return `0x${word.toString(16).padStart(Math.ceil(positions.length / 4), '0')}`;
  });
  return shown.join(', ');
}

/** Operands that share no bits cannot get in each other's way, so each group is searched alone. */
function groupsOf(constraints: readonly Constraint[]): Constraint[][] {
  let groups: Constraint[][] = [];
  for (const constraint of constraints) {
    const positions = new Set(constraint.bits.map(({ position }) => position));
    const touches = (group: Constraint[]): boolean =>
      group.some(({ bits }) => bits.some(({ position }) => positions.has(position)));
    groups = [...groups.filter((group) => !touches(group)), [...groups.filter(touches).flat(), constraint]];
  }
  // Codes can all be tried, and numbers only sampled, so numbers take whatever is left.
  return groups.map((group) =>
    group.sort((a, b) => Number(!a.range.codes) - Number(!b.range.codes) || a.bits.length - b.bits.length),
  );
}

function satisfy([first, ...rest]: readonly Constraint[], assignment: Assignment, budget: { tries: number }): boolean {
  if (!first) return true;
  for (const value of first.range.codes ?? samplesOf(first, assignment)) {
    if (budget.tries-- < 0) return false;
    const added: number[] = [];
    const fits = first.bits.every(({ bit, position }) => {
      const wanted = Math.abs(Math.floor(value / 2 ** bit) % 2);
      if (!assignment.has(position)) added.push(position);
      if (!assignment.has(position)) assignment.set(position, wanted);
      return assignment.get(position) === wanted;
    });
    if (fits && satisfy(rest, assignment, budget)) return true;
    for (const position of added) assignment.delete(position);
  }
  return false;
}

/** Values of a number that agree with the bits decided so far: all if they are few, else those at the edges. */
function samplesOf({ range, bits }: Constraint, assignment: Assignment): number[] {
  const top = Math.max(...bits.map(({ bit }) => bit));
  const weight = (bit: number): number => (range.signed && bit === top ? -(2 ** bit) : 2 ** bit);
  const known = new Map(
    bits.flatMap(({ bit, position }) => (assignment.has(position) ? [[bit, assignment.get(position)!]] : [])),
  );
  const free = [...new Set(bits.map(({ bit }) => bit))].filter((bit) => !known.has(bit)).sort((a, b) => a - b);
  const base = [...known].reduce((sum, [bit, value]) => sum + value * weight(bit), 0);
  const withFree = (choice: number): number =>
    free.reduce((sum, bit, index) => sum + (Math.floor(choice / 2 ** index) % 2) * weight(bit), base);
  const count = 2 ** free.length;
  const few = Array.from({ length: Math.min(count, MOST_SAMPLES) }, (_, index) => index);
  const edges = count > MOST_SAMPLES ? [count - 1, count / 2 - 1, ...free.map((_, index) => 2 ** index)] : [];
  return [...[...few, ...edges].map(withFree), ...(range.limits ?? [])].filter((value) => range.accepts(value));
}

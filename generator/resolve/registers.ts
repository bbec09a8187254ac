import type { RegisterSpec } from '../../runtime/contract/spec.js';
import { MOST_REGISTER_BYTES } from '../../runtime/state/arena.js';
import type { Element, Text } from '../description/element.js';
import { MOST_DEPTH, MOST_REGISTERS, refuse, tooDeep, tooMany } from '../description/limits.js';
import { bigintOf, flag, placeOf, required, words } from '../description/read.js';
import { Replacement } from '../description/text.js';
import { type Checker, Declarations } from './names.js';

type Register = { -readonly [Key in keyof RegisterSpec]: RegisterSpec[Key] };
type RegisterType = Pick<RegisterSpec, 'type' | 'bits' | 'bytes'>;

/** The registers of one element. */
interface Group {
  readonly element: Element;
  readonly members: readonly number[];
  state: 'waiting' | 'placing' | 'placed';
}

const MOST_VECTOR_BITS = 8192;
const WIDEST_ALIGNMENT = 16;

/** Names the registers and lays them out in one array of bytes, where views overlap what they view. */
export class Registers {
  readonly specs: Register[] = [];
  readonly byName = new Map<string, number>();
  readonly files = new Map<string, readonly number[]>();
  private readonly groupOf: Group[] = [];
  private readonly names: Declarations;
  private readonly fileNames: Declarations;
  private size = 0;

  constructor(
    root: Element,
    private readonly checker: Checker,
  ) {
    this.names = new Declarations('register', checker.diagnostics);
    this.fileNames = new Declarations('register file', checker.diagnostics);
    const elements = root.children.filter(({ name }) => name === 'register' || name === 'registers');
    const groups = elements.flatMap((element) => this.declare(element) ?? checker.excuse(element) ?? []);
    // Registers that a view joins go first, so that they lie side by side in its order.
    for (const { element } of groups) {
      const joined = this.list(element.attributes.get('joins')) ?? [];
      this.size = alignUp(this.size, WIDEST_ALIGNMENT);
      for (const index of joined) if (!isView(this.groupOf[index].element)) this.place(this.groupOf[index], 0);
    }
    for (const group of groups) this.place(group, 0);
  }

  /** The registers that a list of files and registers stands for. */
  list(text: Text | undefined): number[] | undefined {
    const known = (): string[] => [...this.files.keys(), ...this.byName.keys()];
    const found = words(text).map(
      (name) =>
        this.files.get(name.value) ??
        this.byName.get(name.value) ??
        this.checker.reportUnknown('register', name, known),
    );
    if (found.reduce<number>((sum, part) => sum + (Array.isArray(part) ? part.length : 1), 0) > MOST_REGISTERS)
      refuse(this.checker.diagnostics, tooMany('registers', MOST_REGISTERS), text!.placeAt(0));
    return found.every((part) => part !== undefined) ? found.flat() : undefined;
  }

  private declare(element: Element): Group | undefined {
    const { checker } = this;
    const type = this.readType(required(element, 'type'));
    const name = required(element, 'name');
    const isFile = element.name === 'registers';
    const count = checker.ranged(element, 'count', 1, MOST_REGISTERS) ?? 1;
    if (this.specs.length + count > MOST_REGISTERS)
      refuse(checker.diagnostics, tooMany('registers', MOST_REGISTERS), element.place);
    if (!type || (isFile && !this.fileNames.add(name))) return undefined;
    const numbered = (_: unknown, i: number): Text => new Replacement(name.value + i, name, 0);
    const names = isFile
      ? (this.wordForEach(element, 'names', count) ?? Array.from({ length: count }, numbered))
      : [name];
    const aliases = isFile ? this.wordForEach(element, 'aliases', count) : [element.attributes.get('aliases')];
    const zero = checker.ranged(element, 'zero', 0, count - 1);
    const reset = this.readReset(element, type);
    const group: Group = { element, members: names.map((_, i) => this.specs.length + i), state: 'waiting' };
    names.forEach((own, i) => {
      const others = words(aliases?.[i], /[^\s/]+/g).filter(({ value }) => value !== '-' && value !== own.value);
      for (const each of [own, ...others]) this.addName(each);
      const spec: Register = { name: own.value, aliases: others.map(({ value }) => value), offset: 0, ...type };
      if (reset !== undefined && i !== zero) spec.reset = reset;
      if (i === zero || flag(element, 'constant')) spec.constant = true;
      for (const mark of ['hidden', 'steady']) if (flag(element, mark)) Object.assign(spec, { [mark]: true });
      this.specs.push(spec);
      this.groupOf.push(group);
    });
    if (isFile) this.files.set(name.value, group.members);
    return group;
  }

  private addName(name: Text): void {
    if (!/^\S{1,200}$/.test(name.value)) this.checker.diagnostics.error('a register name is one word', name.placeAt(0));
    // Assembly ignores letter case.
    this.names.add(name, name.value.toLowerCase());
    if (!this.byName.has(name.value)) this.byName.set(name.value, this.specs.length);
  }

  private wordForEach(element: Element, attribute: string, count: number): Text[] | undefined {
    if (!element.attributes.has(attribute)) return undefined;
    const found = words(element.attributes.get(attribute));
    if (found.length === count) return found;
    this.checker.excuse(element);
    return this.error(`\`${attribute}\` has ${found.length} words for ${count} registers`, element, attribute);
  }

  private readType(text: Text): RegisterType | undefined {
    const [, letter, digits] = /^([suv])([1-9]\d*)$/.exec(text.value) ?? [];
    const bits = Number(digits);
    if (letter === 'v' && bits % 128 === 0 && bits <= MOST_VECTOR_BITS)
      return { bytes: bits / 8, bits, type: 'vector' };
    const bytes = [1, 2, 4, 8].find((size) => bits <= size * 8);
    if (letter !== 'v' && bytes) return { bytes, bits, type: letter === 's' ? 'signed' : 'unsigned' };
    const note = { message: `write s1 to s64, u1 to u64, or v128, v256, … v${MOST_VECTOR_BITS} in steps of 128` };
    return void this.checker.diagnostics.error(`\`${text.value}\` is not a register type`, text.placeAt(0), note);
  }

  private readReset(element: Element, { bits, type }: RegisterType): bigint | undefined {
    const text = element.attributes.get('reset');
    if (!text) return undefined;
    const value = bigintOf(text);
    if (BigInt.asUintN(bits, value) !== value && BigInt.asIntN(bits, value) !== value)
      return this.error(`${text.value} does not fit in ${bits} bits`, element, 'reset');
    return type === 'signed' ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
  }

  private place(group: Group, depth: number): void {
    const { element, members, state } = group;
    if (state === 'placing') this.error('these registers are views of themselves', element, 'name');
    if (state !== 'waiting') return;
    if (depth > MOST_DEPTH) refuse(this.checker.diagnostics, tooDeep('views'), element.place);
    group.state = 'placing';
    if (!isView(element)) this.checker.forbid(element, ['parts', 'first'], 'is for views, with `of` or `joins`');
    // After an error a view gets bytes of its own, so that checking can go on.
    if (!isView(element) || !this.placeViews(group, depth)) {
      const { bytes } = this.specs[members[0]];
      this.size = alignUp(this.size, members.length > 1 ? WIDEST_ALIGNMENT : Math.min(bytes, WIDEST_ALIGNMENT));
      members.forEach((index, i) => (this.specs[index].offset = this.size + i * bytes));
      this.size += members.length * bytes;
      if (this.size > MOST_REGISTER_BYTES)
        refuse(this.checker.diagnostics, tooMany('bytes of registers', MOST_REGISTER_BYTES), element.place);
    }
    group.state = 'placed';
  }

  private placeViews({ element, members }: Group, depth: number): boolean {
    const attribute = element.attributes.has('of') ? 'of' : 'joins';
    if (attribute === 'of') this.checker.forbid(element, ['joins'], 'cannot go with `of`');
    const viewed = this.list(element.attributes.get(attribute));
    if (!viewed) return false;
    for (const index of viewed) this.place(this.groupOf[index], depth + 1);
    const joinsAll = attribute === 'joins' && element.name === 'register' && !element.attributes.has('first');
    const parts = this.checker.ranged(element, 'parts', 1, 1024) ?? (joinsAll ? Math.max(1, viewed.length) : 1);
    const first = this.checker.ranged(element, 'first', 0, MOST_REGISTERS) ?? 0;
    for (const [i, index] of members.entries()) {
      const start = attribute === 'of' ? Math.floor((first + i) / parts) : first + i * parts;
      const end = start + (attribute === 'of' ? 1 : parts);
      const [view, under] = [this.specs[index], viewed.slice(start, end).map((each) => this.specs[each])];
      const problem =
        end > viewed.length
          ? `\`${view.name}\` lies past the last of these ${viewed.length} registers`
          : attribute === 'of'
            ? placeInside(view, under[0], (first + i) % parts)
            : placeAcross(view, under);
      if (problem) return this.error(problem, element, attribute) ?? false;
      if (under.every(({ constant }) => constant)) view.constant = true;
    }
    return true;
  }

  private error(message: string, element: Element, attribute: string): undefined {
    return void this.checker.diagnostics.error(message, placeOf(element, attribute));
  }
}

function isView(element: Element): boolean {
  return element.attributes.has('of') || element.attributes.has('joins');
}

function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

function placeInside(view: Register, whole: Register, part: number): string | undefined {
  if (part > 0 && view.bits !== view.bytes * 8)
    return `\`${view.name}\` would not start on a whole part: parts have 8, 16, 32 or 64 bits, or are vectors`;
  if ((part + 1) * view.bits > whole.bits)
    return `\`${view.name}\` does not fit in the ${whole.bits} bits of \`${whole.name}\``;
  view.offset = whole.offset + part * view.bytes;
  return undefined;
}

function placeAcross(view: Register, parts: readonly Register[]): string | undefined {
  let end = parts[0].offset;
  for (const part of parts) {
    if (part.offset !== end)
      return `\`${view.name}\` cannot join \`${part.name}\`, which does not follow the part before`;
    if (part !== parts.at(-1) && part.bits !== part.bytes * 8)
      return `\`${view.name}\` cannot join \`${part.name}\`: lower parts have 8, 16, 32 or 64 bits, or are vectors`;
    end += part.bytes;
  }
  const span = end - parts[0].offset;
  if (view.bytes > span) return `\`${view.name}\` takes ${view.bytes} bytes, but its parts have only ${span}`;
  if (parts[0].offset % Math.min(view.bytes, WIDEST_ALIGNMENT) !== 0)
    return `\`${view.name}\` cannot start at \`${parts[0].name}\`, which is not on a multiple of its size`;
  view.offset = parts[0].offset;
  return undefined;
}
